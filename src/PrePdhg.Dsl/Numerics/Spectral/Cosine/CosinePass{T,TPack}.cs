using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Spectral.Fft;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Numerics.Spectral.Packs;

namespace PrePdhg.Numerics.Spectral.Cosine;

/// <summary>
/// The DCT-II by Makhoul's reordering: with Z the DFT of the even samples followed by the odd ones in reverse,
/// a = w Z[k], b = conj(w) Z[n − k] and w = exp(−πi k/2n)/√(2n), the coefficients k and n − k are a + b and i(a − b).
/// That is linear over the complex numbers, so the real and imaginary parts carry separate real lines at no cost.
/// </summary>
internal sealed unsafe class CosinePass<T, TPack> : CosinePass<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TPack : unmanaged, IPack<TPack, T>
{
    private readonly LineCopier<T, TPack> copier;
    private readonly PackFft<T, TPack> fft;
    private readonly int length;
    private readonly int[] naturalSlots, inputSlots, outputSlots;
    private readonly T[] weights;

    public CosinePass(LineSet lines, ThreadScratch<T> scratch)
        : base(lines, LineCopier<T, TPack>.GroupSize, scratch)
    {
        length = lines.Samples.Count;
        copier = new LineCopier<T, TPack>(lines);
        fft = PackFft<T, TPack>.Create(length);
        (naturalSlots, inputSlots, outputSlots) = (Permutations.Identity(length), new int[length], new int[length]);
        int[] inverseSlots = fft.InverseSlots();
        for (int j = 0; j < length; j++)
        {
            inputSlots[j] = j % 2 == 0 ? j / 2 : length - 1 - j / 2;
            outputSlots[j] = inverseSlots[inputSlots[j]];
        }

        weights = new T[2 * (length / 2 + 1)];
        for (int k = 0; k <= length / 2; k++) UnitRoots.Set(weights, k, k, 4L * length, 1 / Math.Sqrt(k == 0 ? length : 2.0 * length));
    }

    protected override long ScratchLength => (2L * length + fft.WorkLength) * GroupSize;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void RunTask(int task, T* memory)
    {
        LineGroup group = Lines.Group(task, LineCopier<T, TPack>.GroupSize);
        TPack* line = (TPack*)memory, filtered = line + length, work = filtered + length;
        copier.Gather(Input, group, line, IsInverse ? naturalSlots : inputSlots);
        if (IsInverse) CoefficientsToSpectrum(line);
        fft.Transform(line, work);
        if (IsInverse)
        {
            copier.Scatter(Output, group, line, outputSlots);
        }
        else if (Symbol is null)
        {
            SpectrumToCoefficients(line);
            copier.Scatter(Output, group, line, fft.Slots);
        }
        else
        {
            FilterSpectrum(line, task, filtered);
            fft.Transform(filtered, work);
            copier.Scatter(Output, group, filtered, outputSlots);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TPack Weigh(TPack value, TPack* factors) => TPack.Scale(value, (T*)factors, (T*)factors + TPack.Width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TPack Recalled(TPack value, TPack* kept, TPack* shares) =>
        Recall.Into(value, kept, (T*)shares, (T*)shares + TPack.Width, Relaxation);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void SpectrumToCoefficients(TPack* line)
    {
        fixed (T* w = weights)
        fixed (int* slots = fft.Slots)
        {
            line[0] *= w[0];
            for (nint k = 1, mirror = length - 1; k <= mirror; k++, mirror--)
            {
                T re = w[2 * k], im = w[2 * k + 1];
                TPack a = TPack.Rotate(line[slots[k]], re, im), b = TPack.Rotate(line[slots[mirror]], re, -im);
                line[slots[mirror]] = TPack.PlusI(default, a - b);
                line[slots[k]] = a + b;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void CoefficientsToSpectrum(TPack* line)
    {
        fixed (T* w = weights)
        {
            line[0] *= w[0];
            for (nint k = 1, mirror = length - 1; k <= mirror; k++, mirror--)
            {
                T re = w[2 * k], im = w[2 * k + 1];
                TPack low = line[k], high = line[mirror];
                line[mirror] = TPack.Rotate(TPack.PlusI(low, high), re, im);
                line[k] = TPack.Rotate(TPack.MinusI(low, high), re, -im);
            }
        }
    }

    // The two methods above with the product between them, while the coefficients are in registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void FilterSpectrum(TPack* line, int task, TPack* filtered)
    {
        nint symbolStart = (nint)(task % SymbolGroups) * length;
        TPack* symbol = (TPack*)Symbol + symbolStart, share = (TPack*)MemoryShare + symbolStart;
        TPack* kept = MemoryShare is null ? null : (TPack*)Remembered!.Start + (nint)task * length;
        fixed (T* w = weights)
        fixed (int* slots = fft.Slots)
        {
            filtered[0] = Weigh(line[0], symbol) * (w[0] * w[0]);
            if (kept is not null) filtered[0] = Recalled(filtered[0], kept, share);
            for (nint k = 1, mirror = length - 1; k <= mirror; k++, mirror--)
            {
                T re = w[2 * k], im = w[2 * k + 1];
                TPack a = TPack.Rotate(line[slots[k]], re, im), b = TPack.Rotate(line[slots[mirror]], re, -im);
                TPack low = Weigh(a + b, symbol + k), high = Weigh(TPack.PlusI(default, a - b), symbol + mirror);
                if (kept is not null)
                {
                    low = Recalled(low, kept + k, share + k);
                    high = k == mirror ? low : Recalled(high, kept + mirror, share + mirror);
                }

                filtered[mirror] = TPack.Rotate(TPack.PlusI(low, high), re, im);
                filtered[k] = TPack.Rotate(TPack.MinusI(low, high), re, -im);
            }
        }
    }
}
