using System.Numerics;
using PrePdhg.Numerics.Spectral.Packs;

namespace PrePdhg.Numerics.Spectral.Fft;

/// <summary>
/// An in-place complex DFT of a line of packs, X[k] = Σ x[j] exp(−2πi jk/n), which leaves its result scrambled.
/// Callers copy the result anyway and unscramble as they do. They also get the inverse that way, by reading
/// entry −j for sample j, which halves the code to compile.
/// </summary>
internal abstract unsafe class PackFft<T, TPack>(int[] slots, int workLength)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TPack : unmanaged, IPack<TPack, T>
{
    /// <summary>Where each frequency ends up.</summary>
    public int[] Slots { get; } = slots;

    /// <summary>The packs of work memory that <see cref="Transform"/> needs.</summary>
    public int WorkLength { get; } = workLength;

    public static PackFft<T, TPack> Create(int length) => Radices.AreCheap(length)
        ? new MixedRadixFft<T, TPack>(length)
        : new BluesteinFft<T, TPack>(length);

    /// <summary>Where each sample of the unscaled inverse transform ends up.</summary>
    public int[] InverseSlots()
    {
        int[] reversed = [.. Slots];
        Array.Reverse(reversed, 1, reversed.Length - 1);
        return reversed;
    }

    public abstract void Transform(TPack* line, TPack* work);
}
