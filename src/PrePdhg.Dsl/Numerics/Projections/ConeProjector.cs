using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Numerics.Projections;

/// <summary>
/// A circular cone beam. The rays to one column of the detector cross the same columns of voxels, so a bundle is traced once in the
/// plane, and each of its stretches serves all detector rows. The two sides of a level share their weights too.
/// </summary>
internal sealed unsafe class ConeProjector<T> : RayProjector<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int BandRows = 16;
    private const int LevelLanes = 2 * Lanes;

    private readonly Climb<T> climb;
    private readonly int[][][] orders;

    public ConeProjector(ScanGeometry scan, int[] inputShape, int[] outputShape)
        : base(scan, inputShape, outputShape, BandRows)
    {
        climb = new Climb<T>(DetectorRows, scan.Slices);
        orders = Array.ConvertAll(Rounds, round =>
            Each.Of(((scan.Size - 1) / RayStrip.BandRows) + 1, band => FromLeftToRight(round, band)));
    }

    /// <summary>What a stretch does with the sums of a level's rays and the two levels of voxels that they meet there.</summary>
    private interface IDirection
    {
        static abstract void Exchange(T* sum, T* near, T nearLength, T farLength);
    }

    protected override void Gather(int band, int start, int stop) => Trace<Gathering>(band, start, stop);

    protected override void Scatter(int band) => Trace<Scattering>(band, 0, Rounds[Current].Bundles.Length);

    protected override double LengthOf(int bundle, int level)
    {
        double slope = (double)Bundles[bundle].Step / Bundle.One;
        double rise = climb.HeightOf(level) * Scan.Bundling.Fannings[bundle].Rise;
        return Math.Sqrt(1 + (slope * slope) + (rise * rise));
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
        Climb<T>.Crossings crossings = default;
        foreach (int place in orders[Current][top / RayStrip.BandRows].AsSpan(start..stop))
        {
            int index = Rounds[Current].Bundles[place];
            Bundle bundle = Bundles[index];
            Fanning fanning = Scan.Bundling.Fannings[index];
            T* sums = Sums + (place * SumStride);
            for (int row = Math.Max(bundle.FirstRow, top); row < Math.Min(bundle.StopRow, bottom); row++)
            {
                long position = bundle.PositionAt(row);
                int column = (int)(position >> Bundle.FractionBits);
                double share = Bundle.Overshoot(position, bundle.Step) * bundle.SharePerOvershoot;
                double entry = row - fanning.SourceRow;
                T* voxels = RayStrip.RowAt(row) + (column * RayStrip.ColumnStride);
                if (column > 0) Cross<TDirection>(voxels, sums, new(entry, 1 - share, fanning.Rise), &crossings);
                if (share > 0 && column < Scan.Size)
                {
                    Cross<TDirection>(voxels + RayStrip.ColumnStride, sums, new(entry + 1 - share, share, fanning.Rise), &crossings);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cross<TDirection>(T* voxels, T* sums, Stretch stretch, Climb<T>.Crossings* crossings)
        where TDirection : struct, IDirection
    {
        int parts = climb.PartsOf(stretch);
        for (int part = 0; part < parts; part++)
        {
            Stretch piece = parts == 1 ? stretch : stretch.Part(part, parts);
            int inside = climb.LevelsInside(piece);
            for (int first = 0; first < inside; first += Climb<T>.Crossings.Most)
            {
                int count = Math.Min(inside - first, Climb<T>.Crossings.Most);
                climb.Find(piece, first, count, crossings);

                int* levels = (int*)&crossings->Levels;
                T* nearLengths = (T*)&crossings->NearLengths;
                T* farLengths = (T*)&crossings->FarLengths;
                T* sum = sums + (first * LevelLanes);
                for (nint k = 0; k < count; k++, sum += LevelLanes)
                {
                    TDirection.Exchange(sum, voxels + ((nint)levels[k] * LevelLanes), nearLengths[k], farLengths[k]);
                }
            }
        }
    }

    private readonly struct Gathering : IDirection
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Exchange(T* sum, T* near, T nearLength, T farLength) =>
            OctetPair<T>.Load(sum)
                .Plus(nearLength, OctetPair<T>.Load(near))
                .Plus(farLength, OctetPair<T>.Load(near + LevelLanes))
                .Store(sum);
    }

    private readonly struct Scattering : IDirection
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Exchange(T* sum, T* near, T nearLength, T farLength)
        {
            var value = OctetPair<T>.Load(sum);
            OctetPair<T>.Load(near).Plus(nearLength, value).Store(near);
            OctetPair<T>.Load(near + LevelLanes).Plus(farLength, value).Store(near + LevelLanes);
        }
    }
}
