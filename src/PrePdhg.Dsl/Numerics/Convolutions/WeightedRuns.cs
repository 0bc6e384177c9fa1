using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PrePdhg.Numerics.Spectral.Packs;

namespace PrePdhg.Numerics.Convolutions;

/// <summary>
/// Adds up runs of an array, each times its weight. With rows as runs it filters down a picture, and with shifts along a row.
/// </summary>
/// <param name="places">Where each run starts, in strides.</param>
/// <param name="weights">One for each.</param>
/// <param name="stride">The entries between two places.</param>
internal readonly unsafe ref struct WeightedRuns<T>(ReadOnlySpan<int> places, ReadOnlySpan<T> weights, nint stride)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<int> places = places;
    private readonly ReadOnlySpan<T> weights = weights;

    /// <summary>Sets <paramref name="count"/> entries of the target to the sum, or adds it to them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum(T* source, T* target, nint count, bool adds)
    {
        nint done = Vector512.IsHardwareAccelerated ? SumPacks<WidePack<T>>(source, target, 0, count, adds) : 0;
        for (done = SumPacks<VectorPack<T>>(source, target, done, count, adds); done < count; done++)
        {
            T sum = adds ? target[done] : T.Zero;
            for (int run = 0; run < places.Length; run++) sum += weights[run] * source[(places[run] * stride) + done];
            target[done] = sum;
        }
    }

    // Two packs at a time keep four additions in flight. It gives the first entry that it leaves.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private nint SumPacks<TPack>(T* source, T* target, nint start, nint count, bool adds)
        where TPack : unmanaged, IPack<TPack, T>
    {
        nint step = 4 * TPack.Width;
        nint distance = stride;
        fixed (int* place = places)
        fixed (T* weight = weights)
        {
            for (nint runs = places.Length; start + step <= count; start += step)
            {
                var sums = (TPack*)(target + start);
                TPack first = adds ? sums[0] : default;
                TPack second = adds ? sums[1] : default;
                for (nint run = 0; run < runs; run++)
                {
                    var entries = (TPack*)(source + (place[run] * distance) + start);
                    first = TPack.MultiplyAdd(entries[0], weight[run], first);
                    second = TPack.MultiplyAdd(entries[1], weight[run], second);
                }

                sums[0] = first;
                sums[1] = second;
            }
        }

        return start;
    }
}
