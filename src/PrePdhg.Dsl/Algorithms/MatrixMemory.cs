using PrePdhg.Algorithms.CoordinateDescent;
using PrePdhg.Algorithms.InteriorPoint;
using PrePdhg.Certificates.Separable;
using PrePdhg.Numerics.Saddles;
using PrePdhg.Numerics.Written;

namespace PrePdhg.Algorithms;

/// <summary>The memory of the methods for matrices, with the checks of their points.</summary>
internal sealed class MatrixMemory(SeparableProblem problem)
{
    /// <summary>Over x and z: the start, the last and the best point, the check's 3 arrays, and the functions' 2 tables or so.</summary>
    private const int SharedArrays = 8;

    /// <summary>A sparse factor of a few columns, with its order, for each of their entries.</summary>
    private const int BalancedEntryBytes = 60;

    private readonly WrittenMatrix a = problem.A;

    // Shrinking z cannot give such a column its slope, so least squares must.
    private readonly int balancedColumns = problem.F.CountOf((in ScalarFunction f) => f.Curvature == 0 && !f.IsHeldByScaling);

    /// <summary>What both methods use.</summary>
    public double Shared => a.OwnBytes + (SharedArrays * sizeof(double) * ((double)a.Rows + a.Columns));

    /// <summary>Whether the quick check of an interior point cannot be expected to settle it.</summary>
    public bool NeedsAudit => HasConstraints || (balancedColumns > 0 && problem.G.CountOf((in ScalarFunction g) => g.HasKink) > 0);

    /// <summary>Whether that of any point cannot.</summary>
    public bool HasConstraints => problem.G.CountOf((in ScalarFunction g) => g.HasBox) > 0;

    public double OfDescent(DescentSize size) =>
        size.Bytes + OfBalancing(Math.Min(balancedColumns, size.Loose), knowsColumns: !size.IsOnRows);

    public double OfInteriorPoint(SaddleSystem system) =>
        CentralPath.BytesOf(problem) + system.Bytes + OfBalancing(Math.Min(balancedColumns, a.Rows), knowsColumns: false);

    // The columns are picked, and a factorisation copies them again.
    private double OfBalancing(double columns, bool knowsColumns)
    {
        if (columns == 0 || HasConstraints) return 0;
        if (a is WrittenDense) return 2 * sizeof(double) * columns * (a.Rows + columns);

        double ofFactor = BalancedEntryBytes * ((a.Entries * columns / a.Columns) + a.Rows);
        return ofFactor + (knowsColumns ? 0 : WrittenSparse.EntryBytes * a.Entries);
    }
}
