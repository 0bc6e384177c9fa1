using System.Numerics;

namespace PrePdhg.Engines.Multigrid;

/// <summary>Some planes of coefficients on a level, of which each class of rows is stored once.</summary>
/// <param name="grid">The level.</param>
/// <param name="classes">Its rows.</param>
/// <param name="planes">How many planes there are.</param>
internal sealed unsafe class RowTable<T>(LevelGrid grid, RowClasses classes, int planes)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly RowStore<T> store = new(grid, checked(classes.Count * planes));

    public RowClasses Classes => classes;

    /// <summary>A row of the first plane. Those of the others follow it.</summary>
    public T* At(int row) => store[classes[row] * planes];

    public T* At(int row, int plane) => store[(classes[row] * planes) + plane];
}
