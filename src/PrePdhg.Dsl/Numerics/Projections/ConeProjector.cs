using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Numerics.Projections;

/// <summary>
/// A circular cone beam. The rays to one column of the detector cross the same columns of voxels, so a bundle is traced once in the
/// plane, and each of its stretches serves all detector rows. Rows above and below the middle mirror each other.
/// </summary>
internal sealed unsafe class ConeProjector<T> : RayProjector<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int BandRows = 16;

    private readonly double[] heights;
    private readonly double[] inverseHeights;
    private readonly int[][][] orders;

    public ConeProjector(ScanGeometry scan, int[] inputShape, int[] outputShape)
        : base(scan, inputShape, outputShape, BandRows)
    {
        heights = Each.Of(scan.DetectorRows, row => row - ((scan.DetectorRows - 1) / 2.0));
        inverseHeights = Array.ConvertAll(heights, height => 1 / height);
        orders = Array.ConvertAll(Rounds, round =>
            Each.Of(((scan.Size - 1) / RayStrip.BandRows) + 1, band => FromLeftToRight(round, band)));
    }

    /// <summary>What a stretch does with a ray's sum and the two voxels that the ray meets there.</summary>
    private interface IDirection
    {
        static abstract void Exchange(T* sum, T* near, double nearLength, T* far, double farLength);
    }

    protected override void Gather(int band, int start, int stop) => Trace<Gathering>(band, start, stop);

    protected override void Scatter(int band) => Trace<Scattering>(band, 0, Rounds[Current].Bundles.Length);

    protected override double LengthOf(int bundle, int detectorRow)
    {
        double slope = (double)Bundles[bundle].Step / Bundle.One;
        double climb = heights[detectorRow] * Scan.Bundling.Fannings[bundle].Rise;
        return Math.Sqrt(1 + (slope * slope) + (climb * climb));
    }

    // A band of a volume fits no cache, so bundles that are near each other in it go one after the other.
    private int[] FromLeftToRight(Round round, int band)
    {
        int middle = Math.Min((band * RayStrip.BandRows) + (RayStrip.BandRows / 2), Scan.Size);
        return [.. Enumerable.Range(0, round.Bundles.Length).OrderBy(place => Bundles[round.Bundles[place]].PositionAt(middle))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Trace<TDirection>(int band, int start, int stop)
        where TDirection : struct, IDirection
    {
        (int top, int bottom) = RayStrip.RowsOf(band);
        foreach (int place in orders[Current][top / RayStrip.BandRows].AsSpan(start..stop))
        {
            int index = Rounds[Current].Bundles[place];
            Bundle bundle = Bundles[index];
            Fanning fanning = Scan.Bundling.Fannings[index];
            T* sums = Sums + ((nint)place * heights.Length * Lanes);
            for (int row = Math.Max(bundle.FirstRow, top); row < Math.Min(bundle.StopRow, bottom); row++)
            {
                long position = bundle.PositionAt(row);
                int column = (int)(position >> Bundle.FractionBits);
                double share = Bundle.Overshoot(position, bundle.Step) * bundle.SharePerOvershoot;
                double entry = row - fanning.SourceRow;
                T* voxels = RayStrip.RowAt(row) + (column * RayStrip.ColumnStride);
                if (column > 0) Cross<TDirection>(voxels, sums, entry, 1 - share, fanning.Rise);
                if (share > 0 && column < Scan.Size)
                {
                    Cross<TDirection>(voxels + RayStrip.ColumnStride, sums, entry + 1 - share, share, fanning.Rise);
                }
            }
        }
    }

    // A stretch in one column of voxels, in rows from the source. It is cut so that no ray climbs more than a slice in one part.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Cross<TDirection>(T* voxels, T* sums, double entry, double length, double rise)
        where TDirection : struct, IDirection
    {
        double highestInside = Math.Min(heights[^1], Scan.Slices / (2 * entry * rise));
        int parts = (int)(highestInside * rise * length) + 1;
        for (int part = 0; part < parts; part++) CrossPart<TDirection>(voxels, sums, entry + (part * length / parts), length / parts, rise);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CrossPart<TDirection>(T* voxels, T* sums, double entry, double length, double rise)
        where TDirection : struct, IDirection
    {
        nint rows = heights.Length;
        nint slices = Scan.Slices;
        double middle = slices / 2.0;
        double atEntry = Math.Max(entry, 0) * rise;
        double atExit = atEntry + (length * rise);
        double inverseRise = 1 / rise;
        if (rows % 2 == 1) TDirection.Exchange(sums + (rows / 2 * Lanes), voxels + (slices / 2 * Lanes), length, voxels - Lanes, 0);

        T* topVoxel = voxels + ((slices - 1) * Lanes);
        T* topSum = sums + ((rows - 1) * Lanes);
        fixed (double* height = heights, inverseHeight = inverseHeights)
        {
            for (nint row = (rows + 1) / 2; row < rows; row++)
            {
                double low = middle + (height[row] * atEntry);
                if (low >= 2 * middle) break;

                nint slice = double.ConvertToIntegerNative<nint>(low);
                double overshoot = double.MaxNative(middle - 1 + (height[row] * atExit) - slice, 0);
                double farLength = overshoot * inverseHeight[row] * inverseRise;
                T* above = voxels + (slice * Lanes);
                T* below = topVoxel - (slice * Lanes);
                TDirection.Exchange(sums + (row * Lanes), above, length - farLength, above + Lanes, farLength);
                TDirection.Exchange(topSum - (row * Lanes), below, length - farLength, below - Lanes, farLength);
            }
        }
    }

    private readonly struct Gathering : IDirection
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Exchange(T* sum, T* near, double nearLength, T* far, double farLength) =>
            Octet<T>.Load(sum).Plus(nearLength, Octet<T>.Load(near)).Plus(farLength, Octet<T>.Load(far)).Store(sum);
    }

    private readonly struct Scattering : IDirection
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Exchange(T* sum, T* near, double nearLength, T* far, double farLength)
        {
            var value = Octet<T>.Load(sum);
            Octet<T>.Load(near).Plus(nearLength, value).Store(near);
            Octet<T>.Load(far).Plus(farLength, value).Store(far);
        }
    }
}
