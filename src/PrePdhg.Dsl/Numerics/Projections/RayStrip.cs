using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Numerics.Spectral.Lines;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Projections;

/// <summary>
/// Some rows of an image with its eight lanes side by side, as [row][column][level][side][lane] inside a margin of zeros.
/// A band is the rows that a bundle crosses in one go, and a strip holds several bands.
/// </summary>
internal sealed unsafe class RayStrip<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Lanes = Round.Lanes;
    private const long LeastBytes = 16 << 20;

    // Copying so many levels and columns at a time touches few pages of memory, and whole cache lines of the image.
    private const int BlockLevels = 4;
    private const int BlockColumns = 16;

    private readonly int size;
    private readonly Mirroring slices;
    private readonly PixelMap[] lanes = new PixelMap[Lanes];
    private readonly ParallelRange filling;
    private readonly ParallelRange foldingLevels;
    private readonly ParallelRange foldingBands;
    private AlignedBuffer<T>? memory;
    private T* image;
    private int usedLanes;
    private int firstLane;

    /// <param name="size">The side of a slice.</param>
    /// <param name="slices">The slices that one ray may cross.</param>
    /// <param name="bandRows">The rows of a band.</param>
    public RayStrip(int size, Mirroring slices, int bandRows)
    {
        this.size = size;
        this.slices = slices;
        BandRows = Math.Min(bandRows, size);

        // Rays that climb need a level of zeros to leave through. An odd count keeps columns from competing for one set of the cache.
        int levels = slices.Sides == 1 ? 1 : (slices.Levels + 1) | 1;
        ColumnStride = (nint)levels * slices.Sides * Lanes;
        RowStride = (size + 2) * ColumnStride;

        double affordable = Math.Max(LeastBytes / sizeof(T), (double)size * size * slices.Count);
        MostRows = (int)Math.Min(size, BandRows * Math.Max(2, Math.Floor(affordable / RowStride / BandRows)));
        filling = new ParallelRange(FillBands);
        foldingLevels = new ParallelRange(FoldLevels);
        foldingBands = new ParallelRange(FoldBands);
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

    private int Blocks => ((slices.Levels - 1) / BlockLevels) + 1;

    public (int First, int Stop) RowsOf(int band) => (FirstRow + (band * BandRows), Math.Min(FirstRow + ((band + 1) * BandRows), size));

    /// <summary>Level 0 in the left margin of a row that it holds.</summary>
    public T* RowAt(int row) => memory!.Start + ((row - FirstRow) * RowStride);

    /// <summary>Says what the lanes are: the symmetries of the first of these items, or as many of the items as fit.</summary>
    public void Show(T* items, int count, Symmetry? symmetry)
    {
        memory ??= new AlignedBuffer<T>(MostRows * RowStride);
        image = items;
        usedLanes = symmetry is null ? Lanes : Math.Min(count, Lanes);
        for (int lane = 0; lane < usedLanes; lane++)
        {
            var map = PixelMap.Of(symmetry ?? (Symmetry)lane, size);
            lanes[lane] = symmetry is null ? map : map with { Origin = map.Origin + ((nint)lane * slices.Count * size * size) };
        }
    }

    public void MoveTo(int firstRow) => FirstRow = firstRow;

    public void Clear(int band)
    {
        (int first, int stop) = RowsOf(band);
        NativeMemory.Clear(RowAt(first), (nuint)((stop - first) * RowStride * sizeof(T)));
    }

    /// <summary>Copies its rows from the image.</summary>
    public void Fill(Team team) => filling.Run(Bands * Blocks, BandRows * RowStride / Blocks, team);

    /// <summary>Adds its rows to the image.</summary>
    public void Fold(Team team)
    {
        if (Blocks > 1)
        {
            foldingLevels.Run(Blocks, Bands * BandRows * RowStride / Blocks, team);
            return;
        }

        // Lanes that differ by more than a flip of the columns may meet in a pixel from different bands, so they take turns.
        for (firstLane = 0; firstLane < usedLanes; firstLane += 2) foldingBands.Run(Bands, BandRows * RowStride / Lanes, team);
    }

    private void FillBands(int start, int stop, int thread)
    {
        for (int piece = start; piece < stop; piece++)
        {
            (int band, int block) = Math.DivRem(piece, Blocks);
            if (block == 0) ClearMargins(band);
            CopyBlock(band, block, 0, usedLanes, folds: false);
        }
    }

    private void FoldLevels(int start, int stop, int thread)
    {
        for (int block = start; block < stop; block++)
        {
            for (int band = 0; band < Bands; band++) CopyBlock(band, block, 0, usedLanes, folds: true);
        }
    }

    private void FoldBands(int start, int stop, int thread)
    {
        for (int band = start; band < stop; band++) CopyBlock(band, 0, firstLane, Math.Min(firstLane + 2, usedLanes), folds: true);
    }

    // An adjoint leaves the ends of its rays there.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ClearMargins(int band)
    {
        (int first, int stop) = RowsOf(band);
        int used = slices.Places * Lanes;
        for (int row = first; row < stop; row++)
        {
            T* left = RowAt(row);
            new Span<T>(left, (int)ColumnStride).Clear();
            new Span<T>(left + RowStride - ColumnStride, (int)ColumnStride).Clear();
            for (int column = 1; column <= size && used < ColumnStride; column++)
            {
                new Span<T>(left + (column * ColumnStride) + used, (int)ColumnStride - used).Clear();
            }
        }
    }

    // The entries go through a tile in the cache, so that both the strip and the image are met in whole cache lines.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyBlock(int band, int block, int startLane, int stopLane, bool folds)
    {
        (int first, int stop) = RowsOf(band);
        int levelLanes = slices.Sides * Lanes;
        T* tile = stackalloc T[BandRows * BlockColumns * levelLanes];
        for (int column = 0; column < size; column += BlockColumns)
        {
            var patch = new Patch(first, stop - first, column, Math.Min(BlockColumns, size - column));
            for (int level = block * BlockLevels; level < Math.Min((block + 1) * BlockLevels, slices.Levels); level++)
            {
                if (folds) CopyLevel(tile, patch, level, toTile: true);
                for (int side = 0; side < slices.Sides; side++)
                {
                    T* slice = image + ((nint)slices.At((level * slices.Sides) + side) * size * size);
                    for (int lane = startLane; lane < stopLane; lane++)
                    {
                        CopyLane(tile + (side * Lanes) + lane, patch, slice, lanes[lane], folds);
                    }
                }

                if (!folds) CopyLevel(tile, patch, level, toTile: false);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyLevel(T* tile, Patch patch, int level, bool toTile)
    {
        nint levelLanes = slices.Sides * Lanes;
        nint columnStride = ColumnStride;
        for (int row = 0; row < patch.Rows; row++)
        {
            T* entries = RowAt(patch.Top + row) + ((patch.Left + 1) * columnStride) + (level * levelLanes);
            for (int column = 0; column < patch.Columns; column++, entries += columnStride, tile += levelLanes)
            {
                for (nint lane = 0; lane < levelLanes; lane += Lanes)
                {
                    if (toTile) Octet<T>.Load(entries + lane).Store(tile + lane);
                    else Octet<T>.Load(tile + lane).Store(entries + lane);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyLane(T* tile, Patch patch, T* slice, PixelMap map, bool folds)
    {
        nint levelLanes = slices.Sides * Lanes;
        (nint origin, nint rowStride, nint columnStride) = map;
        T* first = slice + origin + (patch.Top * rowStride) + (patch.Left * columnStride);
        for (int row = 0; row < patch.Rows; row++, first += rowStride)
        {
            T* end = tile + (patch.Columns * levelLanes);
            if (folds)
            {
                for (T* pixel = first; tile < end; tile += levelLanes, pixel += columnStride) *pixel += *tile;
            }
            else
            {
                for (T* pixel = first; tile < end; tile += levelLanes, pixel += columnStride) *tile = *pixel;
            }
        }
    }

    private readonly record struct Patch(int Top, int Rows, int Left, int Columns);
}
