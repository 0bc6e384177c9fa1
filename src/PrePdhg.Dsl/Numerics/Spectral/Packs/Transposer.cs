using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Spectral.Packs;

/// <summary>Transposes a square of 2, 4, 8 or 16 vectors in registers: interleave the even rows, the odd rows, then both results.</summary>
internal static unsafe class Transposer<T, TVector, TInterleaver>
    where T : unmanaged
    where TVector : unmanaged
    where TInterleaver : IInterleaver<TVector>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Transpose(TileRows<T> source, TileRows<T> target)
    {
        if (sizeof(TVector) == 2 * sizeof(T))
        {
            StorePair(*(TVector*)source[0], *(TVector*)source[1], target[0], target[1]);
        }
        else if (sizeof(TVector) == 4 * sizeof(T))
        {
            Interleave4(source, 0, 1, out TVector c0, out TVector c1, out TVector c2, out TVector c3);
            *(TVector*)target[0] = c0;
            *(TVector*)target[1] = c1;
            *(TVector*)target[2] = c2;
            *(TVector*)target[3] = c3;
        }
        else if (sizeof(TVector) == 8 * sizeof(T))
        {
            Interleave4(source, 0, 2, out TVector e0, out TVector e1, out TVector e2, out TVector e3);
            Interleave4(source, 1, 2, out TVector o0, out TVector o1, out TVector o2, out TVector o3);
            StorePair(e0, o0, target[0], target[1]);
            StorePair(e1, o1, target[2], target[3]);
            StorePair(e2, o2, target[4], target[5]);
            StorePair(e3, o3, target[6], target[7]);
        }
        else
        {
            Interleave4(source, 0, 4, out TVector a0, out TVector a1, out TVector a2, out TVector a3);
            Interleave4(source, 1, 4, out TVector b0, out TVector b1, out TVector b2, out TVector b3);
            Interleave4(source, 2, 4, out TVector c0, out TVector c1, out TVector c2, out TVector c3);
            Interleave4(source, 3, 4, out TVector d0, out TVector d1, out TVector d2, out TVector d3);
            StoreFour(a0, b0, c0, d0, target, 0);
            StoreFour(a1, b1, c1, d1, target, 4);
            StoreFour(a2, b2, c2, d2, target, 8);
            StoreFour(a3, b3, c3, d3, target, 12);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Interleave4(
        TileRows<T> source, int first, int step, out TVector y0, out TVector y1, out TVector y2, out TVector y3)
    {
        TVector a = *(TVector*)source[first], b = *(TVector*)source[first + step];
        TVector c = *(TVector*)source[first + 2 * step], d = *(TVector*)source[first + 3 * step];
        TVector evenLower = TInterleaver.Lower(a, c), oddLower = TInterleaver.Lower(b, d);
        TVector evenUpper = TInterleaver.Upper(a, c), oddUpper = TInterleaver.Upper(b, d);
        y0 = TInterleaver.Lower(evenLower, oddLower);
        y1 = TInterleaver.Upper(evenLower, oddLower);
        y2 = TInterleaver.Lower(evenUpper, oddUpper);
        y3 = TInterleaver.Upper(evenUpper, oddUpper);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreFour(TVector a, TVector b, TVector c, TVector d, TileRows<T> target, int first)
    {
        StorePair(TInterleaver.Lower(a, c), TInterleaver.Lower(b, d), target[first], target[first + 1]);
        StorePair(TInterleaver.Upper(a, c), TInterleaver.Upper(b, d), target[first + 2], target[first + 3]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StorePair(TVector even, TVector odd, T* lower, T* upper)
    {
        *(TVector*)lower = TInterleaver.Lower(even, odd);
        *(TVector*)upper = TInterleaver.Upper(even, odd);
    }
}
