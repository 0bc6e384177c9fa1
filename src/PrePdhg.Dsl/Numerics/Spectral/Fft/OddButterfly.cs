using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Spectral.Packs;

namespace PrePdhg.Numerics.Spectral.Fft;

/// <summary>
/// A stage of any odd radix. Pairing sample j with −j and output k with −k leaves a quarter of the products of a plain DFT.
/// </summary>
internal static unsafe class OddButterfly<T, TPack>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TPack : unmanaged, IPack<TPack, T>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Run(TPack* line, TPack* end, nint span, T* twiddles, T* roots, nint radix, TPack* pairs)
    {
        nint half = radix / 2;
        TPack* pairsEnd = pairs + 2 * half;
        for (TPack* x = line; x < end; x += (radix - 1) * span)
        {
            for (T* w = twiddles; w < twiddles + 4 * half * span; w += 4 * half, x++)
            {
                TPack first = x[0], total = first;
                for (nint j = 1; j <= half; j++)
                {
                    TPack a = x[j * span], b = x[(radix - j) * span], sum = a + b;
                    pairs[2 * j - 2] = sum;
                    pairs[2 * j - 1] = a - b;
                    total += sum;
                }

                x[0] = total;
                for (nint k = 1; k <= half; k++)
                {
                    TPack even = first, odd = default;
                    nint power = k;
                    for (TPack* pair = pairs; pair < pairsEnd; pair += 2)
                    {
                        even = TPack.MultiplyAdd(pair[0], roots[2 * power], even);
                        odd = TPack.MultiplyAdd(pair[1], roots[2 * power + 1], odd);

                        // Adds k modulo the radix without a branch, which would be hard to predict.
                        power += k - radix;
                        power += (power >> (8 * sizeof(nint) - 1)) & radix;
                    }

                    TPack low = TPack.PlusI(even, odd), high = TPack.MinusI(even, odd);
                    if (w != twiddles)
                    {
                        low = TPack.Rotate(low, w[2 * k - 2], w[2 * k - 1]);
                        high = TPack.Rotate(high, w[2 * (radix - k) - 2], w[2 * (radix - k) - 1]);
                    }

                    x[k * span] = low;
                    x[(radix - k) * span] = high;
                }
            }
        }
    }
}
