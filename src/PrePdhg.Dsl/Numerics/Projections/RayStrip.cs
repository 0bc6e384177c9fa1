using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Projections;

/// <summary>
/// Some rows of an image with its eight lanes side by side, as [row][column][height][lane] inside a margin of zeros.
/// A band is the rows that a bundle crosses in one go, and a strip holds several bands.
/// </summary>
internal sealed unsafe class RayStrip<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Lanes = Round.Lanes;
    private const long LeastBytes = 16 << 20;

    private readonly int size;
    private readonly int depth;
    private readonly PixelMap[] lanes = new PixelMap[Lanes];
    private readonly ParallelRange filling;
    private readonly ParallelRange folding;
    private AlignedBuffer<T>? memory;
    private T* image;
    private int usedLanes;
    private int firstLane;

    /// <param name="size">The side of a slice.</param>
    /// <param name="depth">The slices that one ray may cross.</param>
    /// <param name="hasHeight">Whether rays climb, and so need a margin above and below too.</param>
    /// <param name="bandRows">The rows of a band.</param>
    public RayStrip(int size, int depth, bool hasHeight, int bandRows)
    {
        this.size = size;
        this.depth = depth;
        BandRows = Math.Min(bandRows, size);
        HeightMargin = hasHeight ? Lanes : 0;
        ColumnStride = ((nint)depth * Lanes) + (2 * HeightMargin);
        RowStride = (size + 2) * ColumnStride;

        double affordable = Math.Max(LeastBytes / sizeof(T), (double)size * size * depth);
        MostRows = (int)Math.Min(size, BandRows * Math.Max(2, Math.Floor(affordable / RowStride / BandRows)));
        filling = new ParallelRange(FillBands);
        folding = new ParallelRange(FoldBands);
    }

    /// <summary>About the entries of one for so many voxels, by the rule above.</summary>
    public static double LikelyEntries(double voxels) => Math.Min(Lanes * voxels, Math.Max(LeastBytes / sizeof(T), voxels));

    public int BandRows { get; }

    public int MostRows { get; }

    public nint RowStride { get; }

    public nint ColumnStride { get; }

    public double Bytes => (double)MostRows * RowStride * sizeof(T);

    public int FirstRow { get; private set; }

    /// <summary>How many bands it holds now.</summary>
    public int Bands => ((Math.Min(size - FirstRow, MostRows) - 1) / BandRows) + 1;

    private int HeightMargin { get; }

    public (int First, int Stop) RowsOf(int band) => (FirstRow + (band * BandRows), Math.Min(FirstRow + ((band + 1) * BandRows), size));

    /// <summary>The lowest slice in the left margin of a row that it holds.</summary>
    public T* RowAt(int row) => memory!.Start + ((row - FirstRow) * RowStride) + HeightMargin;

    /// <summary>Says what the lanes are: the symmetries of the first of these items, or as many of the items as fit.</summary>
    public void Show(T* items, int count, Symmetry? symmetry)
    {
        memory ??= new AlignedBuffer<T>(MostRows * RowStride);
        image = items;
        usedLanes = symmetry is null ? Lanes : Math.Min(count, Lanes);
        for (int lane = 0; lane < usedLanes; lane++)
        {
            var map = PixelMap.Of(symmetry ?? (Symmetry)lane, size);
            lanes[lane] = symmetry is null ? map : map with { Origin = map.Origin + ((nint)lane * depth * size * size) };
        }
    }

    public void MoveTo(int firstRow) => FirstRow = firstRow;

    public void Clear(int band)
    {
        (int first, int stop) = RowsOf(band);
        NativeMemory.Clear(RowAt(first) - HeightMargin, (nuint)((stop - first) * RowStride * sizeof(T)));
    }

    /// <summary>Copies its rows from the image.</summary>
    public void Fill(Team team) => filling.Run(Bands * depth, (long)BandRows * size * Lanes, team);

    /// <summary>
    /// Adds its rows to the image. Lanes that differ by more than a flip of the columns may meet in a pixel, so they take turns.
    /// </summary>
    public void Fold(Team team)
    {
        for (firstLane = 0; firstLane < usedLanes; firstLane += 2) folding.Run(Bands * depth, (long)BandRows * size, team);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillBands(int start, int stop, int thread)
    {
        for (int piece = start; piece < stop; piece++)
        {
            (int band, int slice) = Math.DivRem(piece, depth);
            ClearMargins(band, slice);
            for (int lane = 0; lane < usedLanes; lane += 2) CopyPair(band, slice, lane, folds: false);
        }
    }

    private void FoldBands(int start, int stop, int thread)
    {
        for (int piece = start; piece < stop; piece++) CopyPair(piece / depth, piece % depth, firstLane, folds: true);
    }

    // An adjoint leaves the ends of its rays there.
    private void ClearMargins(int band, int slice)
    {
        (int first, int stop) = RowsOf(band);
        for (int row = first; row < stop; row++)
        {
            T* left = RowAt(row) + (slice * Lanes);
            default(Octet<T>).Store(left);
            default(Octet<T>).Store(left + RowStride - ColumnStride);
            for (int column = 0; column < size + 2 && slice == 0 && HeightMargin > 0; column++)
            {
                default(Octet<T>).Store(left + (column * ColumnStride) - Lanes);
                default(Octet<T>).Store(left + (column * ColumnStride) + (depth * Lanes));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyPair(int band, int slice, int lane, bool folds)
    {
        (int first, int stop) = RowsOf(band);
        bool hasSecond = lane + 1 < usedLanes;
        PixelMap even = lanes[lane];
        PixelMap odd = lanes[hasSecond ? lane + 1 : lane];
        T* pixels = image + ((nint)slice * size * size) + (first * even.RowStride);
        T* entries = RowAt(first) + ColumnStride + (slice * Lanes) + lane;
        nint rowStride = RowStride;
        for (int column = 0; column < size; column++, entries += ColumnStride)
        {
            T* left = pixels + even.Origin + (column * even.ColumnStride);
            T* right = pixels + odd.Origin + (column * odd.ColumnStride);
            for (T* pair = entries, end = entries + ((stop - first) * rowStride); pair < end; pair += rowStride)
            {
                if (folds)
                {
                    *left += pair[0];
                    if (hasSecond) *right += pair[1];
                }
                else
                {
                    pair[0] = *left;
                    pair[1] = *right;
                }

                left += even.RowStride;
                right += even.RowStride;
            }
        }
    }
}
