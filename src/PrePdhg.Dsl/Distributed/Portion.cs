using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Distributed;

/// <summary>Where the rows of one rank's grid lie in the whole grid.</summary>
internal sealed class Portion
{
    private readonly IDecomposition decomposition;
    private readonly int heldRows;

    /// <param name="decomposition">Says which slices are this rank's.</param>
    /// <param name="axes">The rank's shape on this grid, with its halo.</param>
    /// <param name="domain">The grid's domain.</param>
    public Portion(IDecomposition decomposition, int[] axes, Domain domain)
    {
        this.decomposition = decomposition;
        Whole = decomposition.GridOf(decomposition.Resized(axes, decomposition.Slices), domain);
        RowsPerSlice = decomposition.LayoutOf(axes).SliceLength / Whole.X;
        heldRows = RowsPerSlice * decomposition.Held.Length;
    }

    /// <summary>Its count of points may not fit 32 bits.</summary>
    public Grid Whole { get; }

    public int RowsPerSlice { get; }

    private int WholeRows => RowsPerSlice * decomposition.Slices;

    public bool Owns(int row) => decomposition.Own.Contains(SliceOf(row));

    public bool Counts(int row) => decomposition.Counted.Contains(SliceOf(row));

    public int WholeRowOf(int row) => (row / heldRows * WholeRows) + (decomposition.Held.Start * RowsPerSlice) + (row % heldRows);

    /// <summary>This rank's number for a row of the whole grid, if it owns that.</summary>
    public int? OwnRowOf(int wholeRow) => decomposition.Own.Contains(wholeRow % WholeRows / RowsPerSlice)
        ? (wholeRow / WholeRows * heldRows) + (wholeRow % WholeRows) - (decomposition.Held.Start * RowsPerSlice)
        : null;

    /// <summary>This rank's rows in these slices, as one run for each item.</summary>
    public IEnumerable<Interval> RowsIn(Interval slices) =>
        from item in Enumerable.Range(0, Whole.Rows / WholeRows)
        let first = (item * heldRows) + ((slices.Start - decomposition.Held.Start) * RowsPerSlice)
        select new Interval(first, first + (slices.Length * RowsPerSlice));

    private int SliceOf(int row) => decomposition.Held.Start + (row % heldRows / RowsPerSlice);
}
