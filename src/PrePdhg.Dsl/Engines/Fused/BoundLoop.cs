using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Compiler.Fusion;
using PrePdhg.CompilerServices;
using PrePdhg.Distributed;
using PrePdhg.Engines.Tiles;

namespace PrePdhg.Engines.Fused;

/// <summary>A stream that lives in a ring of a few rows: its place in the ring at the pipeline's first step, and within its row.</summary>
internal readonly record struct RingStream(int Stream, int Ring, int Slice, int Row, long Within);

/// <summary>A loop's version with masks, and the one without if it has that.</summary>
internal sealed record LoopVersions<T>(LoopBody<T> Edge, LoopBody<T>? Interior, int InteriorLanes)
    where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>A compiled loop with the addresses of its rows. It cuts each row of cells into edges and an interior.</summary>
internal sealed unsafe class BoundLoop<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LoopBody<T> edge;
    private readonly LoopBody<T>? interior;
    private readonly Layout<T> layout;
    private readonly int interiorStart, interiorStop;
    private readonly nint[] columnMasks;
    private readonly GridRow[] rows;
    private readonly (GridRow Low, GridRow High)[] maskRows;
    private readonly GridRow lowest, highest;
    private readonly nint noMask;
    private readonly int tiledStream;
    private readonly CellRun[] wholeRow = [new(0, int.MaxValue)];

    /// <param name="loop">The loop.</param>
    /// <param name="layout">Its domain's layout.</param>
    /// <param name="origin">A plane's first cell, or zero for one that lives in a ring.</param>
    /// <param name="code">Its compiled versions.</param>
    public BoundLoop(Loop loop, Layout<T> layout, Func<Plane, nint> origin, LoopVersions<T> code)
    {
        Loop = loop;
        this.layout = layout;
        edge = code.Edge;
        interior = code.Interior;

        rows = [.. loop.Streams.Select(stream => layout.Split(stream.Z, stream.Y))];
        Origins = OriginsOf(origin);
        tiledStream = loop.Streams.FindIndex(stream => stream.Plane.IsTiled);

        maskRows = [.. loop.Masks.Select(mask => (layout.Split(mask.Low.Z, mask.Low.Y), layout.Split(mask.High.Z, mask.High.Y)))];
        (int First, int Stop)[] fits = [.. loop.Masks.Select(mask => layout.CellsFitting(mask.Low.X, mask.High.X))];
        columnMasks = Array.ConvertAll(fits, fit => (nint)layout.Mask(fit.First, fit.Stop));
        noMask = (nint)layout.Mask(0, 0);
        if (interior is not null) (interiorStart, interiorStop) = InteriorOf(fits, code.InteriorLanes);

        lowest = maskRows.Select(mask => mask.Low).Concat(rows).Aggregate(default(GridRow), GridRow.Min);
        highest = maskRows.Select(mask => mask.High).Concat(rows).Aggregate(default(GridRow), GridRow.Max);
        Trail = -loop.Placements.Min(placement => layout.CellOf(layout.Split(placement.At.Z, placement.At.Y)).Major);
    }

    public Loop Loop { get; }

    /// <summary>The tiles that it visits, if it is confined to some.</summary>
    public TileState Visits { get; init; } = TileState.Inside;

    /// <summary>Takes what it adds to a tiled plane, if anyone wants that.</summary>
    public TileTotals<T>? TileTotals { get; init; }

    /// <summary>
    /// Each stream's address at the grid's first cell, then for each prefetch a row that the loop has anyway, up to a whole vector.
    /// </summary>
    public nint[] Origins { get; }

    /// <summary>The rank's part of the grid.</summary>
    public required Portion Portion { get; init; }

    /// <summary>The cells by which the loop's last stage trails its first, and so how far it runs past the grid.</summary>
    public int Trail { get; }

    /// <summary>Runs one row of cells, or one chunk of a folded row. The worker's scalars, region and rings must be set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(Worker<T> worker, int walk, int step, int minorCell, nint[] starts, RingStream[] ringStreams)
    {
        (int item, int majorCell) = layout.Folding is null ? (walk, step) : (0, walk);
        ReadOnlySpan<CellRun> runs = wholeRow;
        if (worker.Region is { } region)
        {
            runs = region.RunsOf(layout.IsVolume
                ? region.Tiling.BandOf(item, majorCell, minorCell)
                : region.Tiling.BandOf(item, 0, majorCell), Visits);
        }

        if (!runs.IsEmpty) Run(worker, item, new GridRow(majorCell, minorCell), step, runs, starts, ringStreams);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Run(
        Worker<T> worker,
        int item,
        GridRow cell,
        int step,
        ReadOnlySpan<CellRun> runs,
        nint[] starts,
        RingStream[] ringStreams)
    {
        (int first, int stop, int maskShift) = (0, layout.Cells, 0);
        if (layout.Folding is { } folding)
        {
            (first, stop) = folding.CellsOf(step);
            maskShift = folding.MaskShift(step);
            runs = Region.Overlapping(runs, first, stop);
            if (runs.IsEmpty) return;
        }

        var row = new GridRow(cell.Major * layout.MajorPeriod, cell.Minor * layout.MinorPeriod);
        bool isInside = Aim(worker, item, row, maskShift, starts, ringStreams);
        foreach (CellRun run in runs) RunCells(worker, isInside, Math.Max(run.First, first), Math.Min(run.Stop, stop));
        if (Loop.Totals.Length > 0) worker.Tallies.EndRow(Loop.Totals, Portion.Counts(layout.FirstRowOf(item, cell.Major)));
        if (tiledStream < 0) return;

        long cellRow = ((((long)item * layout.MajorCells) + cell.Major) * layout.MinorCells) + cell.Minor;
        TileTotals?.Take((T*)worker.Streams[tiledStream], cellRow, first, stop);
    }

    // Fills the worker's tables, and tells whether all rows that the loop asks about lie on the grid.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Aim(Worker<T> worker, int item, GridRow row, int maskShift, nint[] starts, RingStream[] ringStreams)
    {
        var offset = new Vector<nint>((nint)layout.OffsetOf(((long)item * layout.Major) + row.Major, row.Minor) * sizeof(T));
        nint* streams = worker.Streams;
        for (int k = 0; k < starts.Length; k += Vector<nint>.Count)
        {
            (Vector.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(starts), (nuint)k) + offset).Store(streams + k);
        }

        nint[] columns = columnMasks;
        nint* masks = worker.Masks;
        for (int k = 0; k < columns.Length; k++) masks[k] = (nint)((T*)columns[k] - maskShift);
        if (tiledStream >= 0) streams[tiledStream] = (nint)(worker.TiledRow - maskShift);

        int slice = layout.IsVolume ? row.Major : 0;
        if (layout.IsVolume && ringStreams.Length > 0) worker.TurnTo(row.Minor);
        foreach (RingStream stream in ringStreams)
        {
            streams[stream.Stream] = (nint)(worker.RingRow(stream.Ring, slice + stream.Slice, stream.Row) + stream.Within);
        }

        bool isInside = Fits(row.Major, row.Minor, lowest) && Fits(row.Major, row.Minor, highest);
        if (!isInside) KeepOnGrid(worker, row.Major, row.Minor);
        return isInside;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RunCells(Worker<T> worker, bool isInside, int first, int stop)
    {
        var at = new Rows<T>((T**)worker.Streams, (T**)worker.Masks, worker.Scalars, worker.Tallies.Row, layout.Pitch);
        int start = Math.Max(first, interiorStart);
        int end = Math.Min(stop, interiorStop);
        if (!isInside || end <= start)
        {
            edge(at, (nuint)first, (nuint)stop);
            return;
        }

        if (first < start) edge(at, (nuint)first, (nuint)start);
        interior!(at, (nuint)start, (nuint)end);
        if (end < stop) edge(at, (nuint)end, (nuint)stop);
    }

    private nint[] OriginsOf(Func<Plane, nint> origin)
    {
        var origins = new nint[Layout<T>.RoundUp(Loop.Streams.Count + Loop.Prefetches, Vector<nint>.Count)];
        nint firstStored = 0;
        for (int k = 0; k < rows.Length; k++)
        {
            RowStream stream = Loop.Streams[k];
            nint plane = origin(stream.Plane);
            origins[k] = (nint)((T*)plane + layout.OffsetOf(rows[k].Major, rows[k].Minor) + layout.OffsetInRow(stream));
            if (firstStored == 0 && plane != 0) firstStored = origins[k];
        }

        origins.AsSpan(rows.Length).Fill(firstStored);
        return origins;
    }

    // Whole vectors of cells in which every mask fits. The first edge vector is always left out, so that they start on a cache line.
    private (int Start, int Stop) InteriorOf((int First, int Stop)[] fits, int lanes)
    {
        int first = fits.Select(fit => fit.First).Append(Layout<T>.Narrow).Max();
        int stop = fits.Select(fit => fit.Stop).Append(layout.Cells).Min();
        int start = Layout<T>.Narrow + Layout<T>.RoundUp(first - Layout<T>.Narrow, lanes);
        return (start, start + ((stop - start) / lanes * lanes));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Fits(int major, int minor, GridRow by) =>
        (uint)(major + by.Major) < layout.Major && (uint)(minor + by.Minor) < layout.Minor;

    // Rows off the grid go to a spare row of the worker's own, so that no thread writes where another one works.
    private void KeepOnGrid(Worker<T> worker, int major, int minor)
    {
        for (int k = 0; k < rows.Length; k++)
        {
            if (!Fits(major, minor, rows[k]) && k != tiledStream) worker.Streams[k] = (nint)worker.SpareRow;
        }

        for (int k = 0; k < maskRows.Length; k++)
        {
            if (!Fits(major, minor, maskRows[k].Low) || !Fits(major, minor, maskRows[k].High)) worker.Masks[k] = noMask;
        }
    }
}
