using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.CompilerServices;

namespace PrePdhg.Engines.Fused;

/// <summary>A stream that lives in a ring of a few rows: its place in the ring at the pipeline's first step, and within its row.</summary>
internal readonly record struct RingStream(int Stream, int Ring, int Row, long Within);

/// <summary>A compiled loop with the addresses of its rows. It cuts each row of cells into edges and an interior.</summary>
internal sealed unsafe class BoundLoop<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LoopBody<T> edge;
    private readonly LoopBody<T>? interior;
    private readonly Layout<T> layout;
    private readonly int interiorStart, interiorStop;
    private readonly nint[] columnMasks;
    private readonly (int Major, int Minor)[] rows;
    private readonly ((int Major, int Minor) Low, (int Major, int Minor) High)[] maskRows;
    private readonly (int Major, int Minor) lowest, highest;
    private readonly nint noMask;

    /// <param name="loop">The loop.</param>
    /// <param name="layout">Its domain's layout.</param>
    /// <param name="origin">A plane's first cell, or zero for one that lives in a ring.</param>
    /// <param name="code">Its compiled body, and the lanes of the interior version: none, narrow or wide.</param>
    /// <param name="totals">How many totals the plan has.</param>
    public BoundLoop(Loop loop, Layout<T> layout, Func<Plane, nint> origin, (Kernel<T> Kernel, int Body, int Lanes) code, int totals)
    {
        (Loop, this.layout, edge) = (loop, layout, code.Kernel.BodyOf(code.Body, Tier.Edge));
        TotalsPitch = loop.Totals.Length > 0 ? totals : 0;
        Totals = GC.AllocateArray<double>(Math.Max(TotalsPitch * layout.MinorCells, 1), pinned: true);
        rows = [.. loop.Streams.Select(stream => layout.Split(stream.Z, stream.Y))];
        nint[] origins = [.. loop.Streams.Select((stream, k) => (nint)((T*)origin(stream.Plane) + layout.OffsetOf(rows[k].Major, rows[k].Minor) + layout.OffsetInRow(stream)))];
        Origins = [.. origins, .. Enumerable.Repeat(origins.Where((_, k) => origin(loop.Streams[k].Plane) != 0).FirstOrDefault(), loop.Prefetches)];
        maskRows = [.. loop.Masks.Select(mask => (layout.Split(mask.Low.Z, mask.Low.Y), layout.Split(mask.High.Z, mask.High.Y)))];
        (int First, int Stop)[] fits = [.. loop.Masks.Select(mask => layout.CellsFitting(mask.Low.X, mask.High.X))];
        (columnMasks, noMask) = (Array.ConvertAll(fits, fit => (nint)layout.Mask(fit.First, fit.Stop)), (nint)layout.Mask(0, 0));

        (int first, int stop) = (Layout<T>.Narrow, layout.Cells);
        foreach ((int First, int Stop) fit in fits) (first, stop) = (Math.Max(first, fit.First), Math.Min(stop, fit.Stop));
        if (code.Lanes > 0)
        {
            interior = code.Kernel.BodyOf(code.Body, code.Lanes > Layout<T>.Narrow ? Tier.Wide : Tier.Interior);
            interiorStart = Layout<T>.Narrow + Layout<T>.RoundUp(first - Layout<T>.Narrow, code.Lanes);
            interiorStop = interiorStart + ((stop - interiorStart) / code.Lanes * code.Lanes);
        }

        foreach (((int Major, int Minor) low, (int Major, int Minor) high) in maskRows) (lowest, highest) = (Least(lowest, low), Most(highest, high));
        foreach ((int Major, int Minor) row in rows) (lowest, highest) = (Least(lowest, row), Most(highest, row));
        Trail = -loop.Placements.Min(placement => Offset.Floor(layout.Split(placement.At.Z, placement.At.Y).Major, layout.MajorPeriod));
    }

    public Loop Loop { get; }

    /// <summary>Each stream's address at the grid's first cell, then for each prefetch a row that the loop has anyway.</summary>
    public nint[] Origins { get; }

    /// <summary>
    /// The loop's own totals in a pipeline, a set for each cell row of a slice, so that no sum depends on how far one loop
    /// trails another or on where that puts the borders of strips.
    /// </summary>
    public double[] Totals { get; }

    /// <summary>The length of one such set.</summary>
    public int TotalsPitch { get; }

    /// <summary>The cells by which the loop's last stage trails its first, and so how far it runs past the grid.</summary>
    public int Trail { get; }

    /// <summary>Runs one row of cells. The worker's scalars, totals and rings must be set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Worker<T> worker, int item, int majorCell, int minorCell, nint[] starts, RingStream[] ringStreams)
    {
        (int major, int minor) = (majorCell * layout.MajorPeriod, minorCell * layout.MinorPeriod);
        nint offset = (nint)layout.OffsetOf(((long)item * layout.Major) + major, minor) * sizeof(T);
        nint* streams = worker.Streams, masks = worker.Masks;
        nint[] columns = columnMasks;
        for (int k = 0; k < starts.Length; k++) streams[k] = starts[k] + offset;
        for (int k = 0; k < columns.Length; k++) masks[k] = columns[k];
        foreach (RingStream stream in ringStreams) streams[stream.Stream] = (nint)(worker.RingRow(stream.Ring, stream.Row) + stream.Within);

        var at = new Rows<T>((T**)streams, (T**)masks, worker.Scalars, worker.Totals);
        bool inside = Fits(major, minor, lowest) && Fits(major, minor, highest);
        if (!inside) KeepOnGrid(worker, major, minor);
        if (!inside || interiorStop <= interiorStart)
        {
            edge(at, 0, (nuint)layout.Cells);
            return;
        }

        edge(at, 0, (nuint)interiorStart);
        interior!(at, (nuint)interiorStart, (nuint)interiorStop);
        if (interiorStop < layout.Cells) edge(at, (nuint)interiorStop, (nuint)layout.Cells);
    }

    private static (int, int) Least((int Major, int Minor) a, (int Major, int Minor) b) => (Math.Min(a.Major, b.Major), Math.Min(a.Minor, b.Minor));

    private static (int, int) Most((int Major, int Minor) a, (int Major, int Minor) b) => (Math.Max(a.Major, b.Major), Math.Max(a.Minor, b.Minor));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Fits(int major, int minor, (int Major, int Minor) by) => (uint)(major + by.Major) < layout.Major && (uint)(minor + by.Minor) < layout.Minor;

    // Rows off the grid go to a spare row of the worker's own, so that no thread writes where another one works.
    private void KeepOnGrid(Worker<T> worker, int major, int minor)
    {
        for (int k = 0; k < rows.Length; k++)
        {
            if (!Fits(major, minor, rows[k])) worker.Streams[k] = (nint)worker.SpareRow;
        }

        for (int k = 0; k < maskRows.Length; k++)
        {
            if (!Fits(major, minor, maskRows[k].Low) || !Fits(major, minor, maskRows[k].High)) worker.Masks[k] = noMask;
        }
    }
}
