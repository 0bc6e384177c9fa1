using PrePdhg.Algorithms;
using PrePdhg.Algorithms.Chains;
using PrePdhg.Algorithms.CoordinateDescent;
using PrePdhg.Algorithms.FactoredAdmm;
using PrePdhg.Algorithms.InteriorPoint;
using PrePdhg.Algorithms.PrimalDual;
using PrePdhg.Certificates;
using PrePdhg.Compiler.Model;
using PrePdhg.Engines;

namespace PrePdhg.Solving;

/// <summary>The algorithms that can take a problem, and what they set up once for all of its solves.</summary>
internal sealed class Portfolio
{
    private MatrixPlan? matrices;
    private PrimalDualSetup? setup;

    public Portfolio(IBoundProblem problem)
    {
        Certificates = new CertificateSetup(problem);
        using var team = new SetUpTeam(problem);
        matrices = MatrixPlan.Of(problem);
        if (matrices is not { GoesFirst: true }) _ = Setup;
    }

    public CertificateSetup Certificates { get; }

    /// <summary>Where the methods for matrices go first, most solves never need it.</summary>
    public PrimalDualSetup Setup => setup ??= new PrimalDualSetup(Certificates);

    /// <summary>Whether it can follow new data in the same engine. The methods for matrices keep copies of their own.</summary>
    public bool CanRefresh => matrices is null || !Certificates.Problem.Plan.Model.HasMatrix;

    public void Refresh()
    {
        Certificates.Refresh();
        Setup.Refresh();
        if (matrices is not null) matrices = MatrixPlan.Of(Certificates.Problem);
    }

    /// <summary>Whether a solve begins outside the engine.</summary>
    public bool BeginsWithMatrices(SolveOptions options) => MatricesFor(options) is { GoesFirst: true };

    /// <summary>The algorithms of one solve. Each has its place whether or not it takes part, so that a checkpoint finds it.</summary>
    public Turns Enter(SolveContext context)
    {
        (IBoundProblem problem, SolveOptions options) = (context.Problem, context.Options);
        var primalDual = new PrimalDualAlgorithm(context, () => Setup);
        MatrixSolve? matrix = MatricesFor(options) is { } plan ? new MatrixSolve(context, plan) : null;
        bool mayChain = problem.Plan.IsAutomatic && problem.Bound.Decomposition.HoldsWholeArrays && !options.Average;
        bool maySaddle = matrices is null && !options.Average && MetricSearch.MaySaddle(problem);
        bool mayFactor = Certificates.CanFactor || maySaddle || (!options.Average && MetricSearch.MayFactor(Certificates));

        IAlgorithm?[] places =
        [
            mayChain && Chain.Of(problem.Plan.Model) is { } chain ? new ChainAlgorithm(chain, problem.Engine, primalDual) : null,
            matrix is { Plan.Descends: true } ? new CoordinateDescentAlgorithm(matrix) : null,
            matrix is { Plan.GoesFirst: true } ? new InteriorPointAlgorithm(matrix) : null,
            primalDual,
            matrix is { Plan.GoesFirst: false } ? new InteriorPointAlgorithm(matrix) : null,
            mayFactor && options.Tolerance != 0 ? new FactoredAdmmAlgorithm(context, new MetricSearch(context, maySaddle)) : null,
        ];
        return new Turns(places, primalDual, () => matrix?.CopyStart() is { } start ? matrix.PointAt(start) : null);
    }

    // Without a tolerance, or with means, a user wants the iterates of a scheme.
    private MatrixPlan? MatricesFor(SolveOptions options) => options.Tolerance != 0 && !options.Average ? matrices : null;
}
