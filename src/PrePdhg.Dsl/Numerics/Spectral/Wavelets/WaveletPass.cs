using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Numerics.Spectral.Packs;

namespace PrePdhg.Numerics.Spectral.Wavelets;

/// <summary>
/// One periodised level along one axis: the approximation, then the detail, then the last sample of an odd line unchanged.
/// Both directions are the same filter bank, which turns each window of packs into two packs.
/// </summary>
internal sealed unsafe class WaveletPass<T, TPack> : OrthogonalPass<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TPack : unmanaged, IPack<TPack, T>
{
    private readonly LineCopier<T, TPack> copier;
    private readonly int length, taps;
    private readonly int[] naturalSlots, bandSlots;
    private readonly T[] analysis, synthesis;

    public WaveletPass(LineSet lines, double[] lowPass, ThreadScratch<T> scratch)
        : base(lines, LineCopier<T, TPack>.GroupSize, scratch)
    {
        (copier, length, taps) = (new LineCopier<T, TPack>(lines), lines.Samples.Count, lowPass.Length);
        (naturalSlots, bandSlots) = (Permutations.Identity(length), Permutations.Identity(length));
        for (int k = 0; k < length / 2; k++) (bandSlots[k], bandSlots[length / 2 + k]) = (2 * k, 2 * k + 1);

        // Entry 2t + r weighs pack t of a window in result r. Synthesis is the transpose: the 2 × 2 blocks transposed, in reverse.
        (analysis, synthesis) = (new T[2 * taps], new T[2 * taps]);
        for (int t = 0; t < taps; t++)
        {
            int transposed = 2 * (taps - 2 - t / 2 * 2) + t % 2;
            synthesis[transposed] = analysis[2 * t] = T.CreateTruncating(lowPass[t]);
            synthesis[transposed + 2] = analysis[2 * t + 1] = T.CreateTruncating(t % 2 == 0 ? lowPass[^(t + 1)] : -lowPass[^(t + 1)]);
        }
    }

    protected override long ScratchLength => (length + 2L * taps) * LineCopier<T, TPack>.GroupSize;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void RunTask(int task, T* memory)
    {
        LineGroup group = Lines.Group(task, LineCopier<T, TPack>.GroupSize);
        int paired = length & -2, overhang = taps - 2;
        TPack* line = (TPack*)memory + overhang;
        copier.Gather(Input, group, line, IsInverse ? bandSlots : naturalSlots);
        TPack last = line[length - 1];
        if (IsInverse) for (int j = -1; j >= -overhang; j--) line[j] = line[j + paired];
        else for (int j = 0; j < overhang; j++) line[paired + j] = line[j];

        TPack* result = IsInverse ? line - overhang : line;
        FilterInPlace(result, result + paired, IsInverse ? synthesis : analysis);
        if (paired < length) result[paired] = last;
        copier.Scatter(Output, group, result, IsInverse ? naturalSlots : bandSlots);
    }

    // Results replace the first two packs of their window, which no later window reads.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void FilterInPlace(TPack* line, TPack* end, T[] bank)
    {
        fixed (T* weights = bank)
        {
            T* weightsEnd = weights + bank.Length;
            for (TPack* window = line; window < end; window += 2)
            {
                TPack first = default, second = default;
                TPack* pair = window;
                for (T* w = weights; w < weightsEnd; w += 4, pair += 2)
                {
                    TPack even = pair[0], odd = pair[1];
                    first = TPack.MultiplyAdd(odd, w[2], TPack.MultiplyAdd(even, w[0], first));
                    second = TPack.MultiplyAdd(odd, w[3], TPack.MultiplyAdd(even, w[1], second));
                }

                window[0] = first;
                window[1] = second;
            }
        }
    }
}
