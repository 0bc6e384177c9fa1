using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Distributed;

/// <summary>Where the rows of one rank's grid lie in the whole grid.</summary>
internal sealed class Portion
{
    private readonly Partition partition;
    private readonly int heldRows;

    /// <param name="partition">The slabs.</param>
    /// <param name="axes">The rank's shape on this grid, with its halo.</param>
    /// <param name="domain">The grid's domain.</param>
    public Portion(Partition partition, int[] axes, Domain domain)
    {
        this.partition = partition;
        Whole = Grid.Of(partition.Resized(axes, partition.Slices), domain.Rank, partition.Axes);
        RowsPerSlice = partition.LayoutOf(axes).SliceLength / Whole.X;
        heldRows = RowsPerSlice * partition.Held.Length;
    }

    /// <summary>Its count of points may not fit 32 bits.</summary>
    public Grid Whole { get; }

    public int RowsPerSlice { get; }

    private int WholeRows => RowsPerSlice * partition.Slices;

    public bool Owns(int row) => partition.Own.Contains(SliceOf(row));

    public bool Counts(int row) => partition.Counted.Contains(SliceOf(row));

    public int WholeRowOf(int row) => (row / heldRows * WholeRows) + (partition.Held.Start * RowsPerSlice) + (row % heldRows);

    /// <summary>This rank's number for a row of the whole grid, if it owns that.</summary>
    public int? OwnRowOf(int wholeRow) => partition.Own.Contains(wholeRow % WholeRows / RowsPerSlice)
        ? (wholeRow / WholeRows * heldRows) + (wholeRow % WholeRows) - (partition.Held.Start * RowsPerSlice)
        : null;

    /// <summary>This rank's rows in these slices, as one run for each item.</summary>
    public IEnumerable<Interval> RowsIn(Interval slices) =>
        from item in Enumerable.Range(0, Whole.Rows / WholeRows)
        let first = (item * heldRows) + ((slices.Start - partition.Held.Start) * RowsPerSlice)
        select new Interval(first, first + (slices.Length * RowsPerSlice));

    private int SliceOf(int row) => partition.Held.Start + (row % heldRows / RowsPerSlice);
}
