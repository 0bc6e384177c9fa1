using System.Numerics;
using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Projections;

/// <summary>Parallel or fan beams through each of a stack of slices.</summary>
internal sealed unsafe class PlanarProjector<T>(ScanGeometry scan, int[] inputShape, int[] outputShape)
    : RayProjector<T>(scan, inputShape, outputShape, BandRows)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Fewer would spend more on starting each bundle, and more would push a band out of a core's own cache.</summary>
    private const int BandRows = 16;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Gather(int band, int start, int stop) => Trace(band, start, stop, scatters: false);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Scatter(int band) => Trace(band, 0, Rounds[Current].Bundles.Length, scatters: true);

    protected override double LengthOf(int bundle, int level) => Bundles[bundle].Length;

    // Inlined, so that each caller keeps only its own direction.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Trace(int band, int start, int stop, bool scatters)
    {
        (int top, int bottom) = RayStrip.RowsOf(band);
        T* topRow = RayStrip.RowAt(top);
        T* sums = Sums;
        nint stride = RayStrip.RowStride;
        ReadOnlySpan<Bundle> bundles = Bundles;
        int[] members = Rounds[Current].Bundles;
        for (int place = start; place < stop; place++)
        {
            ref readonly Bundle bundle = ref bundles[members[place]];
            int first = Math.Max(bundle.FirstRow, top);
            int rows = Math.Min(bundle.StopRow, bottom) - first;
            if (rows <= 0) continue;

            T* row = topRow + ((first - top) * stride);
            T* sum = sums + ((nint)place * Lanes);
            if (scatters) Scatter(bundle, bundle.PositionAt(first), row, rows, stride, sum);
            else Gather(bundle, bundle.PositionAt(first), row, rows, stride, sum);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Gather(in Bundle bundle, long position, T* row, int rows, nint stride, T* sum)
    {
        long step = bundle.Step;
        double sharePerOvershoot = bundle.SharePerOvershoot;
        var near = Octet<T>.Load(sum);
        Octet<T> far = default;
        for (; rows > 0; rows--, row += stride, position += step)
        {
            T* pixel = row + ((position >> Bundle.FractionBits) * Lanes);
            double share = Bundle.Overshoot(position, step) * sharePerOvershoot;
            near = near.Plus(1 - share, Octet<T>.Load(pixel));
            far = far.Plus(share, Octet<T>.Load(pixel + Lanes));
        }

        (near + far).Store(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(in Bundle bundle, long position, T* row, int rows, nint stride, T* sum)
    {
        long step = bundle.Step;
        double sharePerOvershoot = bundle.SharePerOvershoot;
        var value = Octet<T>.Load(sum);
        for (; rows > 0; rows--, row += stride, position += step)
        {
            T* pixel = row + ((position >> Bundle.FractionBits) * Lanes);
            double share = Bundle.Overshoot(position, step) * sharePerOvershoot;
            Octet<T>.Load(pixel).Plus(1 - share, value).Store(pixel);
            Octet<T>.Load(pixel + Lanes).Plus(share, value).Store(pixel + Lanes);
        }
    }
}
