using System.Numerics;
using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Spectral.Packs;

/// <summary>The arithmetic of a <see cref="FilterMemory{T}"/> at one frequency.</summary>
internal static unsafe class Recall
{
    /// <summary>Adds the memory's share to a filtered pack, and moves the memory towards that sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TPack Into<T, TPack>(TPack filtered, TPack* memory, T* realShares, T* imaginaryShares, T relaxation)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TPack : unmanaged, IPack<TPack, T>
    {
        TPack result = filtered + TPack.Scale(*memory, realShares, imaginaryShares);
        *memory = TPack.MultiplyAdd(result - *memory, relaxation, *memory);
        return result;
    }
}
