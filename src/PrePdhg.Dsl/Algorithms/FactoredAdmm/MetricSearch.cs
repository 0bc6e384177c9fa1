using PrePdhg.Blocks.Stacking;
using PrePdhg.Certificates;
using PrePdhg.Certificates.Separable;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Engines;
using PrePdhg.Numerics.Saddles;
using PrePdhg.Numerics.Written;
using PrePdhg.Storing;

namespace PrePdhg.Algorithms.FactoredAdmm;

/// <summary>
/// Finds the exact metric of a problem once it may pay. That is the audit's QR factor where it is affordable, and otherwise
/// the factor of a saddle system, which is cheaper and less exact.
/// </summary>
/// <param name="context">That of the solve.</param>
/// <param name="maySaddle">Whether the second kind is allowed.</param>
internal sealed class MetricSearch(SolveContext context, bool maySaddle)
{
    /// <summary>A scheme that needs fewer iterations than this never pays for a factor.</summary>
    private const int LeastWait = 200;

    /// <summary>The schemes suit stencils and transforms, and mostly solve them within so many iterations.</summary>
    private const int LeastWaitOnGrids = 2000;

    /// <summary>An iteration with a factor costs about a hundred in generated loops, so a larger problem waits for longer.</summary>
    private const double RowsPerIteration = 4;

    /// <summary>The iterations so far must have cost this many factorisations of a saddle system, as a solve with them does.</summary>
    private const double Factorisations = 80;

    /// <summary>Each epoch also has an audit, which costs some tens of products.</summary>
    private const int LeastWaitForSaddle = 1500;

    private readonly CertificateSetup setup = context.Certifier.Setup;
    private readonly double columns = SizeOf(context.Problem, context.Problem.Plan.Model.X);
    private readonly double termRows = SizeOf(context.Problem, context.Problem.Plan.Model.Z);
    private readonly Lazy<WrittenMatrix?> matrix = new(() => WriteOutRows(context.Problem.Exact), LazyThreadSafetyMode.PublicationOnly);

    // Finding the cost of a factor is work too, so it is only asked for when the iterations have doubled.
    private int lastInquiry;

    public ExactMetric? Found { get; private set; }

    private double UsualWait
    {
        get
        {
            if (setup.CanFactor) return LeastWait;
            double least = context.Problem.Plan.Model.HasMatrix ? LeastWait : LeastWaitOnGrids;
            double wait = Math.Max(least, (columns + termRows) / RowsPerIteration);
            return maySaddle ? Math.Min(wait, LeastWaitForSaddle) : wait;
        }
    }

    /// <summary>Whether a factor of the audit's kind may be within the limits.</summary>
    public static bool MayFactor(CertificateSetup setup)
    {
        IBoundProblem problem = setup.Problem;
        bool isFree = problem.Plan.IsAutomatic && problem.Bound.Decomposition.HoldsWholeArrays;
        return isFree && SizeOf(problem, problem.Plan.Model.X) <= setup.Affordable.Columns;
    }

    /// <summary>Whether a problem's operators can be written out for a saddle system.</summary>
    public static bool MaySaddle(IBoundProblem problem) =>
        problem.Plan.IsAutomatic && Writable.Is(problem.Bound) && SeparableProblem.HasEntries(problem.Exact);

    /// <summary>The metric, if so many primal-dual iterations pay for looking for one, or if they can do no more.</summary>
    public ExactMetric? After(int iterations, bool isLastResort)
    {
        if (Found is not null) return Found;

        // An audit that has had to be thorough shows that residuals are misleading here.
        double wait = setup.IsThorough ? LeastWait : UsualWait;
        FactorLimits limits = setup.IsThorough || isLastResort ? setup.Affordable : FactorLimits.Thorough;
        bool isDue = (isLastResort || iterations >= wait) && columns <= limits.Columns;
        if (isDue && context.Certifier.CanAudit && setup.PlanWithin(limits) is { } plan) Found = ExactMetric.Of(plan, wait);
        if (Found is not null || !maySaddle || iterations < Math.Max(LeastWaitForSaddle, 2.0 * lastInquiry)) return Found;

        lastInquiry = iterations;
        return Found = Inquire();
    }

    public void Persist(SolveState state)
    {
        state.Note(ref lastInquiry);
        if (!state.Pass(Found is not null)) return;

        (bool isOfAudit, double wait) = (state.Pass(Found is { IsOfAudit: true }), state.Pass(Found?.Wait ?? 0));
        Found ??= !isOfAudit ? Inquire() : setup.PlanWithin(setup.Affordable) is { } plan ? ExactMetric.Of(plan, wait) : null;
    }

    private static WrittenMatrix? WriteOutRows(ExactData data)
    {
        ProblemModel model = data.Bound.Model;
        if (model.Terms.Any(term => term.G.Pieces[0].Atom is WholeAtom { HasRows: true })) return null;

        int columns = model.X.Sum(x => data.Bound.SizeOf(x.Space));
        return SeparableProblem.PatchesOf(data) is { Length: > 0 } maps ? WriteOut.Stack(maps, columns) : null;
    }

    private static double SizeOf(IBoundProblem problem, Field[] fields) => fields.Sum(each => (double)problem.Bound.SizeOf(each.Space));

    private ExactMetric? Inquire()
    {
        if (matrix.Value is not { } a) return null;

        double share = context.Problem.Plan.Model.HasMatrix ? 1 : Effort.ShareOfSweeps;
        double spent = share * lastInquiry * ((2 * a.PassCost) + a.Rows + a.Columns);
        SaddleSystem? system = SaddleSystem.TryPlan(a, hasRigidRows: false, spent / Factorisations);
        return system is null ? null : ExactMetric.Of(system, context.Team);
    }
}
