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
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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

    // A volume goes through a tile in the cache, so that both the strip and the image are met in whole cache lines.
    // The rows of a single plane are such a tile already.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyBlock(int band, int block, int startLane, int stopLane, bool folds)
    {
        (int first, int stop) = RowsOf(band);
        bool isPlane = slices.Sides == 1;
        int tileRowStride = BlockColumns * slices.Sides * Lanes;
        T* ownTile = stackalloc T[isPlane ? 0 : BandRows * tileRowStride];
        for (int column = 0; column < size; column += BlockColumns)
        {
            var patch = new Patch(first, stop - first, column, Math.Min(BlockColumns, size - column));
            Tile tile = isPlane ? new(RowAt(first) + ((column + 1) * Lanes), RowStride) : new(ownTile, tileRowStride);
            for (int level = block * BlockLevels; level < Math.Min((block + 1) * BlockLevels, slices.Levels); level++)
            {
                if (folds && !isPlane) CopyLevel(tile, patch, level, toTile: true);
                for (int side = 0; side < slices.Sides; side++)
                {
                    T* slice = image + ((nint)slices.At((level * slices.Sides) + side) * size * size);
                    for (int lane = startLane; lane < stopLane; lane++) CopyLane(tile, patch, side, lane, slice, folds);
                }

                if (!folds && !isPlane) CopyLevel(tile, patch, level, toTile: false);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyLevel(Tile tile, Patch patch, int level, bool toTile)
    {
        const int LevelLanes = 2 * Lanes;
        nint columnStride = ColumnStride;
        for (int row = 0; row < patch.Rows; row++)
        {
            T* inStrip = RowAt(patch.Top + row) + ((patch.Left + 1) * columnStride) + (level * LevelLanes);
            T* inTile = tile.First + (row * tile.RowStride);
            for (int column = 0; column < patch.Columns; column++, inStrip += columnStride, inTile += LevelLanes)
            {
                if (toTile) OctetPair<T>.Load(inStrip).Store(inTile);
                else OctetPair<T>.Load(inTile).Store(inStrip);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyLane(Tile tile, Patch patch, int side, int lane, T* slice, bool folds)
    {
        (nint origin, nint rowStride, nint columnStride) = lanes[lane];
        nint levelLanes = slices.Sides * Lanes;
        T* pixels = slice + origin + (patch.Top * rowStride) + (patch.Left * columnStride);
        T* entries = tile.First + (side * Lanes) + lane;
        for (int row = 0; row < patch.Rows; row++, pixels += rowStride, entries += tile.RowStride)
        {
            T* end = entries + (patch.Columns * levelLanes);
            if (folds)
            {
                for (T* entry = entries, pixel = pixels; entry < end; entry += levelLanes, pixel += columnStride) *pixel += *entry;
            }
            else
            {
                for (T* entry = entries, pixel = pixels; entry < end; entry += levelLanes, pixel += columnStride) *entry = *pixel;
            }
        }
    }

    private readonly record struct Patch(int Top, int Rows, int Left, int Columns);

    /// <summary>One level of a patch, as [row][column][side][lane].</summary>
    private readonly struct Tile(T* first, nint rowStride)
    {
        public T* First { get; } = first;

        public nint RowStride { get; } = rowStride;
    }
}
