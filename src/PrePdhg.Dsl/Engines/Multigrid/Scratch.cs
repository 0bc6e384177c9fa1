using System.Numerics;

namespace PrePdhg.Engines.Multigrid;

/// <summary>The rows that one thread works in on one level. Where they are read whole, their padding stays zero.</summary>
internal sealed unsafe class Scratch<T>(LevelGrid grid, int planes)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly RowStore<T> work = new(grid, 3);

    /// <summary>One row for each plane.</summary>
    public RowStore<T> Residuals { get; } = new(grid, planes);

    /// <summary>Likewise, for the finest level.</summary>
    public RowStore<T> RightSides { get; } = new(grid, planes);

    /// <summary>One for each offset along a row that K may have.</summary>
    public RowStore<T> Sums { get; } = new(grid, (2 * grid.Colours) - 1);

    /// <summary>Room for any values of a row.</summary>
    public T* Part => work[0];

    public T* MixedRow => work[1];

    /// <summary>Only ever holds the points of a row of the next level.</summary>
    public T* CoarseRow => work[2];
}
