using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Spectral.Lines;

namespace PrePdhg.Numerics.Projections.ParallelBeams;

/// <summary>Rows with a margin before, between and after them, so that a window may hang over their ends.</summary>
/// <param name="count">How many there are.</param>
/// <param name="length">The entries of each.</param>
/// <param name="margin">The least entries between two.</param>
internal sealed unsafe class PaddedRows<T>(int count, int length, int margin)
    where T : unmanaged
{
    private const int CacheLine = 64;

    private AlignedBuffer<T>? memory;
    private T* first;

    public int Count => count;

    public int Length => length;

    /// <summary>An odd number of cache lines, so that the entries of a column do not compete for one set of the cache.</summary>
    public nint Stride { get; } = (nint)(((((long)length + margin) * sizeof(T) / CacheLine) + 1) | 1) * (CacheLine / sizeof(T));

    public long Entries => ((long)count * Stride) + margin;

    /// <summary>Takes its memory, which begins as zeros, unless it has.</summary>
    public void Allocate()
    {
        memory ??= new AlignedBuffer<T>(Entries);
        first = memory.Start + margin;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* Row(nint index) => first + (index * Stride);
}
