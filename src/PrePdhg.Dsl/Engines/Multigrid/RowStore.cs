using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Engines.Multigrid;

/// <summary>Rows in a level's layout that start as zeros, lie on cache lines and never move.</summary>
internal sealed unsafe class RowStore<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int CacheLine = 64;

    private readonly T[] memory;
    private readonly T* first;
    private readonly long rowLength;

    public RowStore(LevelGrid grid, int rows)
    {
        rowLength = grid.RowLength;
        long length = (rows * rowLength) + (2 * Line);
        if (length > Array.MaxLength) throw new InsufficientMemoryException("A multigrid level needs more than an array can hold.");

        // A line of zeros comes before the first row too.
        memory = LargeArrays.Uninitialized<T>((int)length, pinned: true);
        Array.Clear(memory);
        first = (T*)(((nint)Unsafe.AsPointer(ref memory[Line]) + CacheLine - 1) & -CacheLine);
    }

    public static int Line => CacheLine / sizeof(T);

    public T* this[int row] => first + (row * rowLength);

    public Span<T> SpanOf(int row, int count = 1) => new(this[row], (int)(count * rowLength));
}
