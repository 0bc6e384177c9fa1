using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Spectral.Packs;

namespace PrePdhg.Numerics.Spectral.Fft;

/// <summary>
/// The stages of small radix. Each takes DFTs of samples a span apart and twiddles their outputs,
/// except in the first butterfly of a block, whose twiddles are all one.
/// </summary>
internal static unsafe class Butterflies<T, TPack>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TPack : unmanaged, IPack<TPack, T>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Radix2(TPack* line, TPack* end, nint span, T* twiddles)
    {
        for (TPack* x = line; x < end; x += span)
        {
            for (T* w = twiddles; w < twiddles + 2 * span; w += 2, x++)
            {
                TPack a = x[0], b = x[span], y1 = a - b;
                x[0] = a + b;
                if (w != twiddles) y1 = TPack.Rotate(y1, w[0], w[1]);
                x[span] = y1;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Radix3(TPack* line, TPack* end, nint span, T* twiddles, T* roots)
    {
        T cosine = roots[2], sine = roots[3];
        for (TPack* x = line; x < end; x += 2 * span)
        {
            for (T* w = twiddles; w < twiddles + 4 * span; w += 4, x++)
            {
                TPack a = x[0], b = x[span], c = x[2 * span], sum = b + c;
                TPack even = TPack.MultiplyAdd(sum, cosine, a), odd = (b - c) * sine;
                TPack y1 = TPack.PlusI(even, odd), y2 = TPack.MinusI(even, odd);
                x[0] = a + sum;
                if (w != twiddles)
                {
                    y1 = TPack.Rotate(y1, w[0], w[1]);
                    y2 = TPack.Rotate(y2, w[2], w[3]);
                }

                x[span] = y1;
                x[2 * span] = y2;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Radix4(TPack* line, TPack* end, nint span, T* twiddles)
    {
        for (TPack* x = line; x < end; x += 3 * span)
        {
            for (T* w = twiddles; w < twiddles + 6 * span; w += 6, x++)
            {
                TPack a = x[0], b = x[span], c = x[2 * span], d = x[3 * span];
                TPack sum0 = a + c, difference0 = a - c, sum1 = b + d, difference1 = b - d;
                TPack y1 = TPack.MinusI(difference0, difference1), y2 = sum0 - sum1, y3 = TPack.PlusI(difference0, difference1);
                x[0] = sum0 + sum1;
                if (w != twiddles)
                {
                    y1 = TPack.Rotate(y1, w[0], w[1]);
                    y2 = TPack.Rotate(y2, w[2], w[3]);
                    y3 = TPack.Rotate(y3, w[4], w[5]);
                }

                x[span] = y1;
                x[2 * span] = y2;
                x[3 * span] = y3;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Radix5(TPack* line, TPack* end, nint span, T* twiddles, T* roots)
    {
        T cosine1 = roots[2], sine1 = roots[3], cosine2 = roots[4], sine2 = roots[5], sine4 = roots[9];
        for (TPack* x = line; x < end; x += 4 * span)
        {
            for (T* w = twiddles; w < twiddles + 8 * span; w += 8, x++)
            {
                TPack a = x[0], b = x[span], c = x[2 * span], d = x[3 * span], e = x[4 * span];
                TPack sum1 = b + e, difference1 = b - e, sum2 = c + d, difference2 = c - d;
                x[0] = a + sum1 + sum2;
                TPack even1 = TPack.MultiplyAdd(sum2, cosine2, TPack.MultiplyAdd(sum1, cosine1, a));
                TPack even2 = TPack.MultiplyAdd(sum2, cosine1, TPack.MultiplyAdd(sum1, cosine2, a));
                TPack odd1 = TPack.MultiplyAdd(difference2, sine2, difference1 * sine1);
                TPack odd2 = TPack.MultiplyAdd(difference2, sine4, difference1 * sine2);
                TPack y1 = TPack.PlusI(even1, odd1), y4 = TPack.MinusI(even1, odd1);
                TPack y2 = TPack.PlusI(even2, odd2), y3 = TPack.MinusI(even2, odd2);
                if (w != twiddles)
                {
                    y1 = TPack.Rotate(y1, w[0], w[1]);
                    y2 = TPack.Rotate(y2, w[2], w[3]);
                    y3 = TPack.Rotate(y3, w[4], w[5]);
                    y4 = TPack.Rotate(y4, w[6], w[7]);
                }

                x[span] = y1;
                x[2 * span] = y2;
                x[3 * span] = y3;
                x[4 * span] = y4;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Radix8(TPack* line, TPack* end, nint span, T* twiddles, T* roots)
    {
        T rootHalf = roots[2];
        for (TPack* x = line; x < end; x += 7 * span)
        {
            for (T* w = twiddles; w < twiddles + 14 * span; w += 14, x++)
            {
                TPack* upper = x + 4 * span;
                TPack a = x[0], b = upper[0], sum0 = a + b, difference0 = a - b;
                TPack c = x[span], d = upper[span], sum1 = c + d, difference1 = c - d;
                TPack e = x[2 * span], f = upper[2 * span], sum2 = e + f, difference2 = e - f;
                TPack g = x[3 * span], h = upper[3 * span], sum3 = g + h, difference3 = g - h;

                TPack even0 = sum0 + sum2, even2 = sum0 - sum2, odd0 = sum1 + sum3, odd2 = sum1 - sum3;
                x[0] = even0 + odd0;
                TPack y2 = TPack.MinusI(even2, odd2), y4 = even0 - odd0, y6 = TPack.PlusI(even2, odd2);

                TPack even1 = TPack.MinusI(difference0, difference2), even3 = TPack.PlusI(difference0, difference2);
                TPack odd1 = TPack.MinusI(difference1, difference3), odd3 = TPack.PlusI(difference1, difference3);
                odd1 = TPack.MinusI(odd1, odd1) * rootHalf;
                odd3 = TPack.PlusI(odd3, odd3) * rootHalf;
                TPack y1 = even1 + odd1, y3 = even3 - odd3, y5 = even1 - odd1, y7 = even3 + odd3;
                if (w != twiddles)
                {
                    y1 = TPack.Rotate(y1, w[0], w[1]);
                    y2 = TPack.Rotate(y2, w[2], w[3]);
                    y3 = TPack.Rotate(y3, w[4], w[5]);
                    y4 = TPack.Rotate(y4, w[6], w[7]);
                    y5 = TPack.Rotate(y5, w[8], w[9]);
                    y6 = TPack.Rotate(y6, w[10], w[11]);
                    y7 = TPack.Rotate(y7, w[12], w[13]);
                }

                x[span] = y1;
                x[2 * span] = y2;
                x[3 * span] = y3;
                upper[0] = y4;
                upper[span] = y5;
                upper[2 * span] = y6;
                upper[3 * span] = y7;
            }
        }
    }
}
