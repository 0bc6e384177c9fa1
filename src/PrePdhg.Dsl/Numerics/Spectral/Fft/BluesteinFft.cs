using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Numerics.Spectral.Packs;

namespace PrePdhg.Numerics.Spectral.Fft;

/// <summary>
/// A DFT of any length as a convolution of a fast length:
/// X[k] = c[k] Σ x[j] c[j] conj(c[k − j]) with the chirp c[j] = exp(−πi j²/n).
/// </summary>
internal sealed unsafe class BluesteinFft<T, TPack> : PackFft<T, TPack>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TPack : unmanaged, IPack<TPack, T>
{
    private readonly MixedRadixFft<T, TPack> padded;
    private readonly int[] convolutionSlots;
    private readonly T[] chirp;
    private readonly T[] kernelSpectrum;

    public BluesteinFft(int length)
        : this(length, new MixedRadixFft<T, TPack>(Radices.FastLengthFrom(checked(2 * length - 1))))
    {
    }

    private BluesteinFft(int length, MixedRadixFft<T, TPack> padded)
        : base(Permutations.Identity(length), checked(2 * padded.Slots.Length + padded.WorkLength))
    {
        (this.padded, convolutionSlots, chirp) = (padded, padded.InverseSlots(), new T[2 * length]);
        for (int j = 0; j < length; j++) UnitRoots.Set(chirp, j, (long)j * j, 2L * length);
        kernelSpectrum = KernelSpectrum();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Transform(TPack* line, TPack* work)
    {
        nint length = Slots.Length, paddedLength = convolutionSlots.Length;
        TPack* product = work + paddedLength;
        fixed (T* c = chirp, kernel = kernelSpectrum)
        fixed (int* frequencies = padded.Slots, samples = convolutionSlots)
        {
            for (nint j = 0; j < length; j++) work[j] = TPack.Rotate(line[j], c[2 * j], c[2 * j + 1]);
            new Span<TPack>(work + length, (int)(paddedLength - length)).Clear();
            padded.Transform(work, product + paddedLength);
            for (nint k = 0; k < paddedLength; k++) product[k] = TPack.Rotate(work[frequencies[k]], kernel[2 * k], kernel[2 * k + 1]);
            padded.Transform(product, product + paddedLength);
            for (nint k = 0; k < length; k++) line[k] = TPack.Rotate(product[samples[k]], c[2 * k], c[2 * k + 1]);
        }
    }

    // Uses the first lane of the transform that is compiled anyway.
    private T[] KernelSpectrum()
    {
        int length = convolutionSlots.Length;
        T[] spectrum = new T[2 * length];
        fixed (TPack* kernel = new TPack[length + padded.WorkLength])
        {
            for (int j = 0; j < Slots.Length; j++)
            {
                T* sample = (T*)(kernel + j);
                (sample[0], sample[TPack.Width]) = (chirp[2 * j], -chirp[2 * j + 1]);
                kernel[(length - j) % length] = kernel[j];
            }

            padded.Transform(kernel, kernel + length);
            T count = T.CreateTruncating((double)length);
            for (int k = 0; k < length; k++)
            {
                T* entry = (T*)(kernel + padded.Slots[k]);
                (spectrum[2 * k], spectrum[2 * k + 1]) = (entry[0] / count, entry[TPack.Width] / count);
            }
        }

        return spectrum;
    }
}
