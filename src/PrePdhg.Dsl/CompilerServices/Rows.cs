using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace PrePdhg.CompilerServices;

/// <summary>
/// For generated code: the rows, masks, scalars and totals of one loop at one place on the grid. Nothing is bounds-checked.
/// </summary>
/// <typeparam name="T">The precision.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly unsafe ref struct Rows<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T** streams;
    private readonly T** masks;
    private readonly double* scalars;
    private readonly double* totals;
    private readonly nuint pitch;

    internal Rows(T** streams, T** masks, double* scalars, double* totals, int pitch)
    {
        this.streams = streams;
        this.masks = masks;
        this.scalars = scalars;
        this.totals = totals;
        this.pitch = (nuint)pitch;
    }

    /// <summary>The first cell of one of the loop's rows.</summary>
    public ref T this[int stream]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref *streams[stream];
    }

    /// <summary>How far a row's entries lie from those this many columns before them in their cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nuint Columns(int count) => (nuint)count * pitch;

    /// <summary>The address of a row that the pass is about to reach. It may lie off the grid, so it is no reference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nint Ahead(int stream) => (nint)streams[stream];

    /// <summary>Starts fetching a cell of such a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(nint row, nuint cell)
    {
        if (Sse.IsSupported) Sse.Prefetch1((T*)row + cell);
    }

    /// <summary>A row whose bits are all set in the cells where one of the loop's masks fits the grid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Mask(int mask) => ref *masks[mask];

    /// <summary>A number that is the same at every point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Scalar(int scalar) => scalars[scalar];

    /// <summary>A sum or maximum over the grid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double Total(int total) => ref totals[total];
}
