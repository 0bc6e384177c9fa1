using PrePdhg.Certificates.Separable;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Engines;
using PrePdhg.Numerics.Saddles;
using PrePdhg.Numerics.Written;
using PrePdhg.Storing;

namespace PrePdhg.Algorithms.FactoredAdmm;

/// <summary>Finds the exact metric of a problem: at once for a small one, and for a large one with a matrix when it comes to pay.</summary>
internal sealed class MetricSearch(SolveContext context)
{
    /// <summary>The iterations so far must have cost this many factorisations, which is about what a solve with them takes.</summary>
    private const double Factorisations = 80;

    /// <summary>Each epoch also has an audit, which costs some tens of products.</summary>
    private const int LeastWait = 1500;

    private readonly ExactData data = context.Problem.Exact;
    private readonly Lazy<WrittenMatrix?> matrix = new(() => WriteOutRows(context.Problem.Exact), LazyThreadSafetyMode.PublicationOnly);
    private ExactMetric? metric;

    // Finding the cost of a factor is work too, so it is only asked for when the iterations have doubled.
    private int lastInquiry;

    public bool IsSmall => context.Certifier.Setup.CanFactor;

    /// <summary>Whether a large problem's operators can be written out.</summary>
    public static bool Fits(IBoundProblem problem) =>
        problem.Plan is { IsAutomatic: true, Model.HasMatrix: true } && SeparableProblem.HasEntries(problem.Exact);

    /// <summary>The metric, if so many primal-dual iterations pay for one.</summary>
    public ExactMetric? After(int iterations)
    {
        if (IsSmall) return metric ??= ExactMetric.OfSmall(data.Bound);
        if (metric is not null || iterations < Math.Max(LeastWait, 2.0 * lastInquiry)) return metric;

        lastInquiry = iterations;
        return metric = Inquire();
    }

    public void Persist(SolveState state)
    {
        state.Note(ref lastInquiry);
        if (state.Pass(metric is not null && !IsSmall)) metric ??= Inquire();
    }

    private static WrittenMatrix? WriteOutRows(ExactData data)
    {
        ProblemModel model = data.Bound.Model;
        if (model.Terms.Any(term => term.G.Pieces[0].Atom is WholeAtom { HasRows: true })) return null;

        int columns = model.X.Sum(x => data.Bound.SizeOf(x.Space));
        return SeparableProblem.PatchesOf(data) is { Length: > 0 } maps ? WriteOut.Stack(maps, columns) : null;
    }

    private ExactMetric? Inquire()
    {
        if (matrix.Value is not { } a) return null;

        double spent = lastInquiry * ((2 * a.PassCost) + a.Rows + a.Columns);
        SaddleSystem? system = SaddleSystem.TryPlan(a, hasRigidRows: false, spent / Factorisations);
        return system is null ? null : ExactMetric.Of(system, context.Team);
    }
}
