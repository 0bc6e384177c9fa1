using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Spectral.Packs;

namespace PrePdhg.Numerics.Spectral.Fft;

/// <summary>Decimation in frequency. It needs no second buffer, so lines twice as long stay in the first-level cache.</summary>
internal sealed unsafe class MixedRadixFft<T, TPack> : PackFft<T, TPack>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TPack : unmanaged, IPack<TPack, T>
{
    private readonly Stage[] stages;

    public MixedRadixFft(int length)
        : this(length, Radices.Of(length))
    {
    }

    private MixedRadixFft(int length, List<int> radices)
        : base(DigitReversal(length, radices), radices.Count == 0 ? 0 : radices[^1])
    {
        stages = new Stage[radices.Count];
        for (int i = 0; i < stages.Length; i++)
        {
            length /= radices[i];
            stages[i] = new Stage(radices[i], length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Transform(TPack* line, TPack* work)
    {
        TPack* end = line + Slots.Length;
        foreach (Stage stage in stages)
        {
            fixed (T* twiddles = stage.Twiddles, roots = stage.Roots)
            {
                switch (stage.Radix)
                {
                    case 2: Butterflies<T, TPack>.Radix2(line, end, stage.Span, twiddles); break;
                    case 3: Butterflies<T, TPack>.Radix3(line, end, stage.Span, twiddles, roots); break;
                    case 4: Butterflies<T, TPack>.Radix4(line, end, stage.Span, twiddles); break;
                    case 5: Butterflies<T, TPack>.Radix5(line, end, stage.Span, twiddles, roots); break;
                    case 8: Butterflies<T, TPack>.Radix8(line, end, stage.Span, twiddles, roots); break;
                    default: OddButterfly<T, TPack>.Run(line, end, stage.Span, twiddles, roots, stage.Radix, work); break;
                }
            }
        }
    }

    private static int[] DigitReversal(int length, List<int> radices)
    {
        int[] slots = new int[length];
        int known = 1;
        foreach (int radix in radices)
        {
            length /= radix;
            for (int k = known; k < known * radix; k++) slots[k] = slots[k - known] + length;
            known *= radix;
        }

        return slots;
    }

    private sealed class Stage
    {
        public Stage(int radix, int span)
        {
            (Radix, Span, Roots, Twiddles) = (radix, span, new T[2 * radix], new T[2 * span * (radix - 1)]);
            for (int k = 0; k < radix; k++) UnitRoots.Set(Roots, k, k, radix);
            for (int j = 0, entry = 0; j < span; j++)
            {
                for (int k = 1; k < radix; k++) UnitRoots.Set(Twiddles, entry++, j * k, span * radix);
            }
        }

        public int Radix { get; }

        /// <summary>The distance between the inputs of one butterfly.</summary>
        public int Span { get; }

        public T[] Roots { get; }

        public T[] Twiddles { get; }
    }
}
