using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Spectral.Packs;

namespace PrePdhg.Numerics.Spectral.Fourier;

/// <summary>The factors exp(−2πi kj/n) that a folded signal needs at frequency k of column j, laid out like a symbol.</summary>
internal sealed unsafe class FoldTwiddles<T, TPack>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TPack : unmanaged, IPack<TPack, T>
{
    private readonly T[] cosines, sines;

    public FoldTwiddles(SpectrumLayout layout)
    {
        (cosines, sines) = (new T[layout.SymbolLength], new T[layout.SymbolLength]);
        for (int k = 0; k < layout.Frequencies; k++)
        {
            for (int j = 0, index = layout.SymbolIndex(k, 0); j < layout.LinesPerItem; j++, index += layout.Width)
            {
                (double sine, double cosine) = Math.SinCos(-Math.Tau * k * j / layout.LineGrid.ItemSize);
                (cosines[index], sines[index]) = (T.CreateTruncating(cosine), T.CreateTruncating(sine));
            }
        }
    }

    /// <summary>Multiplies a line by the factors from a symbol index on, or by their conjugates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Apply(TPack* line, int length, int start, bool conjugate)
    {
        fixed (T* firstCosine = &cosines[start], firstSine = &sines[start])
        {
            for (nint j = 0; j < length; j++)
            {
                T* cosine = firstCosine + j * TPack.Width, sine = firstSine + j * TPack.Width;
                TPack direct = TPack.Scale(line[j], cosine, cosine), cross = TPack.Scale(line[j], sine, sine);
                line[j] = conjugate ? TPack.MinusI(direct, cross) : TPack.PlusI(direct, cross);
            }
        }
    }
}
