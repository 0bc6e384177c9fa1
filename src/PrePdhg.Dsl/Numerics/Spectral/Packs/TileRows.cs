using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Spectral.Packs;

/// <summary>The rows of a square tile. They are looked up in a table, so a transposition also permutes for free.</summary>
internal readonly unsafe struct TileRows<T>(T* origin, int* indices, nint stride)
    where T : unmanaged
{
    public T* this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => origin + indices[row] * stride;
    }
}
