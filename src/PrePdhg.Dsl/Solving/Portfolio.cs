using PrePdhg.Algorithms;
using PrePdhg.Algorithms.Chains;
using PrePdhg.Algorithms.CoordinateDescent;
using PrePdhg.Algorithms.FactoredAdmm;
using PrePdhg.Algorithms.InteriorPoint;
using PrePdhg.Algorithms.PrimalDual;
using PrePdhg.Algorithms.TruncatedNewton;
using PrePdhg.Certificates;
using PrePdhg.Certificates.Smooth;
using PrePdhg.Compiler.Model;
using PrePdhg.Engines;

namespace PrePdhg.Solving;

/// <summary>The algorithms that can take a problem, and what they set up once for all of its solves.</summary>
internal sealed class Portfolio
{
    private MatrixPlan? matrices;
    private SmoothProblem? smooth;
    private PrimalDualSetup? setup;

    public Portfolio(IBoundProblem problem)
    {
        Certificates = new CertificateSetup(problem);
        using var team = new SetUpTeam(problem);
        Refresh();
    }

    public CertificateSetup Certificates { get; }

    public MatrixPlan? Matrices => matrices;

    /// <summary>Where the methods for matrices go first, most solves never need it.</summary>
    public PrimalDualSetup Setup => setup ??= new PrimalDualSetup(Certificates);

    /// <summary>Follows the problem after it has taken new data in the same engine.</summary>
    public void Refresh()
    {
        Certificates.Refresh();
        setup?.Refresh();
        smooth = SmoothProblem.Of(Certificates.Problem);
        matrices = smooth is null ? MatrixPlan.Of(Certificates.Problem, matrices) : null;
        if (!BeginsOutsideEngine(new SolveOptions())) _ = Setup;
    }

    public bool BeginsOutsideEngine(SolveOptions options) => IsFree(options) && (smooth is not null || matrices is { GoesFirst: true });

    /// <summary>The algorithms of one solve. Each has its place whether or not it takes part, so that a checkpoint finds it.</summary>
    public Turns Enter(SolveContext context)
    {
        (IBoundProblem problem, SolveOptions options) = (context.Problem, context.Options);
        var primalDual = new PrimalDualAlgorithm(context, () => Setup);
        MatrixSolve? matrix = IsFree(options) && matrices is not null ? new MatrixSolve(context, matrices) : null;
        TruncatedNewtonAlgorithm? newton = IsFree(options) && smooth is not null ? new TruncatedNewtonAlgorithm(context, smooth) : null;
        bool mayChain = problem.Plan.IsAutomatic && problem.Bound.Decomposition.HoldsWholeArrays && !options.Average;
        bool maySaddle = (matrices is null || !problem.Plan.Model.IsSeparable) && !options.Average && MetricSearch.MaySaddle(problem);
        bool mayFactor = Certificates.CanFactor || maySaddle || (!options.Average && MetricSearch.MayFactor(Certificates));

        IAlgorithm?[] places =
        [
            mayChain && Chain.Of(problem.Plan.Model) is { } chain ? new ChainAlgorithm(chain, problem.Engine, primalDual) : null,
            matrix is { Plan.Descends: true } ? new CoordinateDescentAlgorithm(matrix) : newton,
            matrix is { Plan.GoesFirst: true } ? new InteriorPointAlgorithm(matrix) : null,
            primalDual,
            matrix is { Plan.GoesFirst: false } ? new InteriorPointAlgorithm(matrix) : null,
            mayFactor && options.Tolerance != 0 ? new FactoredAdmmAlgorithm(context, new MetricSearch(context, maySaddle)) : null,
        ];
        return new Turns(places, primalDual, () => matrix?.CopyStart() is { } start ? matrix.PointAt(start) : newton?.StartIfIdle());
    }

    // Without a tolerance, or with means, a user wants the iterates of a scheme.
    private static bool IsFree(SolveOptions options) => options.Tolerance != 0 && !options.Average;
}
