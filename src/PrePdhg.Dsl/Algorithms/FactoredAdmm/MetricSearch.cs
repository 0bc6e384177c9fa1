using System.Numerics;
using PrePdhg.Certificates.Separable;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Engines;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Saddles;
using PrePdhg.Numerics.Written;
using PrePdhg.Storing;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.FactoredAdmm;

/// <summary>Looks for an exact metric for a large problem with a matrix, as the iterations under a diagonal one come to pay for it.</summary>
internal sealed class MetricSearch
{
    /// <summary>The iterations so far must have cost this many factorisations, which is about what a solve with them takes.</summary>
    private const double Factorisations = 80;

    /// <summary>Each epoch also has an audit, which costs some tens of products.</summary>
    private const int LeastWait = 1500;

    private readonly Lazy<WrittenMatrix?> matrix;

    // Finding the cost of a factor is work too, so it is only asked for when the budget has doubled.
    private double nextInquiry = LeastWait;

    private MetricSearch(ExactData data) => matrix = new(() => WriteOutRows(data), LazyThreadSafetyMode.PublicationOnly);

    /// <summary>None where another factored method serves, or none can.</summary>
    public static MetricSearch? For<T>(BoundProblem<T> problem) where T : unmanaged, IFloatingPointIeee754<T> =>
        problem is { IsAutomatic: true, Plan.Model.HasMatrix: true, Matrices: null, CanFactor: false } && SeparableProblem.HasEntries(problem.Exact)
            ? new MetricSearch(problem.Exact)
            : null;

    public ExactMetric? After(int iterations, Team team)
    {
        if (iterations < nextInquiry || matrix.Value is not { } a) return null;
        nextInquiry = 2.0 * iterations;
        double spent = iterations * ((2 * a.PassCost) + a.Rows + a.Columns);
        return SaddleSystem.TryPlan(a, hasRigidRows: false, spent / Factorisations) is { } system && FreeMemory.Has(2 * system.Bytes) ? ExactMetric.Of(system, team) : null;
    }

    public void Persist(SolveState state) => state.Note(ref nextInquiry);

    private static WrittenMatrix? WriteOutRows(ExactData data)
    {
        ProblemModel model = data.Bound.Model;
        if (model.Terms.Any(term => term.G.Pieces[0].Atom is WholeAtom { HasRows: true })) return null;
        return SeparableProblem.PatchesOf(data) is { Length: > 0 } maps ? WriteOut.Stack(maps, model.X.Sum(x => data.Bound.SizeOf(x.Space))) : null;
    }
}
