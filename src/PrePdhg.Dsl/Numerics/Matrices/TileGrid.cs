using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Matrices;

/// <summary>
/// A sparse matrix cut into bands of rows and blocks of columns. A piece of Ax is a band and a piece of Aᵀy is a block,
/// so one stored copy serves both, and every output is summed by one thread in a fixed order.
/// </summary>
internal sealed class TileGrid<T> : IParallelWork
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Half of a common L1 cache: the block's share of x stays there while the entries stream past.
    private const int BlockBytes = 16 * 1024;
    private const int WidestBlock = ushort.MaxValue + 1;

    // A row's part in a block has a fixed cost, which fewer entries than this do not repay.
    private const int EntriesWorthASegment = 4;
    private const int EntriesWorthThreads = 16 * 1024;

    private readonly int columns, blocks, blockWidth;
    private readonly int[] bandStarts;
    private readonly SparseTile<T>?[][] tiles;
    private readonly bool threaded;
    private T[] input = [], output = [];
    private bool transposing;

    public TileGrid(SparseMatrix matrix, Team team)
    {
        columns = matrix.Columns;
        threaded = matrix.EntryCount >= EntriesWorthThreads;

        // More bands feed more threads, but larger tiles have more rows of equal length to pack together.
        int bands = threaded ? 2 << (BitOperations.Log2((uint)(matrix.EntryCount / EntriesWorthThreads)) / 3) : 1;
        blockWidth = ChooseBlockWidth(matrix, bands);
        blocks = DivideUp(columns, blockWidth);
        bandStarts = BalanceBands(matrix, bands);
        tiles = new SparseTile<T>?[bands][];
        team.Run(new Packing(this, matrix, team.Size), bands);
        foreach (SparseTile<T>?[] band in tiles)
        {
            foreach (SparseTile<T>? tile in band) Bytes += tile?.Bytes ?? 0;
        }
    }

    public long Bytes { get; }

    /// <summary>The caller vouches for the vectors' lengths.</summary>
    public void Multiply(T[] source, T[] target, bool transposed, Team team)
    {
        input = source;
        output = target;
        transposing = transposed;
        (threaded ? team : Team.Solo).Run(this, transposed ? blocks : tiles.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void IParallelWork.Run(int piece, int thread)
    {
        if (transposing)
        {
            int first = piece * blockWidth;
            output.AsSpan(first, Math.Min(blockWidth, columns - first)).Clear();
            foreach (SparseTile<T>?[] band in tiles) band[piece]?.AddTransposedProduct(input, output);
        }
        else
        {
            output.AsSpan(bandStarts[piece]..bandStarts[piece + 1]).Clear();
            foreach (SparseTile<T>? tile in tiles[piece]) tile?.AddProduct(input, output);
        }
    }

    private static int ChooseBlockWidth(SparseMatrix matrix, int bands)
    {
        int affordable = matrix.EntryCount / Math.Max(matrix.Rows, 1) / EntriesWorthASegment;
        int forCache = DivideUp(matrix.Columns, BlockBytes / Unsafe.SizeOf<T>());
        int wanted = Math.Min(Math.Max(forCache, bands), Math.Max(affordable, Math.Min(bands, 2)));
        int count = Math.Max(wanted, DivideUp(matrix.Columns, WidestBlock));
        return Math.Max(DivideUp(matrix.Columns, count), 1);
    }

    private static int[] BalanceBands(SparseMatrix matrix, int bands)
    {
        int[] starts = new int[bands + 1];
        for (int band = 1; band < bands; band++)
        {
            int found = Array.BinarySearch(matrix.RowStarts, (int)((long)matrix.EntryCount * band / bands));
            starts[band] = found < 0 ? ~found : found;
        }

        starts[bands] = matrix.Rows;
        return starts;
    }

    private static int DivideUp(int total, int part) => (int)(((long)total + part - 1) / part);

    private sealed class Packing(TileGrid<T> grid, SparseMatrix matrix, int threads) : IParallelWork
    {
        private readonly TilePacker<T>?[] packers = new TilePacker<T>?[threads];

        public void Run(int piece, int thread)
        {
            TilePacker<T> packer = packers[thread] ??= new TilePacker<T>(matrix, grid.blocks, grid.blockWidth);
            grid.tiles[piece] = packer.PackBand(grid.bandStarts[piece], grid.bandStarts[piece + 1]);
        }
    }
}
