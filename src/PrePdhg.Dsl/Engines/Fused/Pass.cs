using System.Numerics;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Engines.Fused;

/// <summary>
/// Several routines run in one trip down the grid, each loop trailing the loops it depends on by as few cells as it can,
/// so that a row is used by all of them while it is in the cache. Passes are cached in a tree by their routines.
/// </summary>
internal sealed unsafe class Pass<T>(Layout<T> layout, (Routine Routine, bool Rests)[] parts, Func<Routine, bool, BoundLoop<T>[]> loopsOf)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Dictionary<(Routine, bool), Pass<T>> longer = [];
    private Entry[]? entries;

    public Entry[] Entries => entries ??= Arrange();

    /// <summary>The rows of each ring.</summary>
    public int[] Rings { get; private set; } = [];

    /// <summary>The steps past the grid's last cell until all loops are done.</summary>
    public GridRow Drain { get; private set; }

    /// <summary>At step s the pass touches only cells from s − Behind to s + <see cref="Ahead"/>.</summary>
    public GridRow Behind { get; private set; }

    public GridRow Ahead { get; private set; }

    /// <summary>A loop may touch the ends of the chunks beside its own.</summary>
    private GridRow Overlap => new(layout.Folding is null ? 0 : 1, 0);

    public Pass<T> Then(Job job)
    {
        (Routine, bool) next = (job.Routine, job.Rest is not null);
        if (longer.TryGetValue(next, out Pass<T>? known)) return known;
        return longer[next] = new(layout, [.. parts, next], loopsOf);
    }

    private Entry[] Arrange()
    {
        var arranged = new List<Entry>();
        var past = new Dictionary<long, LastTouch>();
        var rings = new List<int>();
        for (int place = 0; place < parts.Length; place++)
        {
            int first = arranged.Count;
            foreach (BoundLoop<T> loop in loopsOf(parts[place].Routine, parts[place].Rests)) arranged.Add(Trail(loop, place, past));
            if (!layout.IsVolume) GiveRings(arranged[first..], rings);
        }

        if (layout.IsVolume) GiveRings(arranged, rings);

        Rings = [.. rings];
        SharePrefetches(arranged);
        return [.. arranged];
    }

    // A loop may touch a cell once every earlier loop that writes it, or reads what this one writes, has gone by.
    private Entry Trail(BoundLoop<T> loop, int place, Dictionary<long, LastTouch> past)
    {
        var touches = new List<(LastTouch Last, bool Writes, GridRow Cell)>();
        GridRow lag = default;
        foreach (RowStream stream in loop.Loop.Streams)
        {
            // Each routine of the pass has rings of its own. Those of a volume are too large for that.
            int owner = IsInRing(place, stream) && !layout.IsVolume ? place + 1 : 0;
            long key = (KeyOf(stream) * (parts.Length + 1)) + owner;
            if (!past.TryGetValue(key, out LastTouch? last)) past[key] = last = new LastTouch();

            bool writes = loop.Loop.Written.Contains(stream);
            GridRow cell = layout.CellOf(layout.Split(stream.Z, stream.Y));
            lag = GridRow.Max(lag, (writes ? last.Touched : last.Written) + cell + Overlap);
            touches.Add((last, writes, cell));
        }

        foreach ((LastTouch last, bool writes, GridRow cell) in touches)
        {
            GridRow delay = lag - cell;
            last.Touched = GridRow.Max(last.Touched, delay);
            if (writes) last.Written = GridRow.Max(last.Written, delay);
            Behind = GridRow.Max(Behind, delay);
            Ahead = GridRow.Max(Ahead, cell - lag + Overlap);
        }

        Drain = GridRow.Max(Drain, lag + new GridRow(loop.Trail, 0));
        return new Entry(loop, place, lag.Major, lag.Minor);
    }

    // Only the first loop to reach a row waits for memory. Fetching its next rows is spread over all the loops of a step.
    private void SharePrefetches(List<Entry> arranged)
    {
        long cellRows = layout.MinorPeriod * layout.RowLength * sizeof(T);
        long cellSlabs = layout.StepLength * sizeof(T);
        long Trailing(Entry entry) => (entry.Lag * cellSlabs) + (entry.MinorLag * cellRows);
        var leading = new Dictionary<long, long>();
        foreach (Entry entry in arranged)
        {
            for (int k = 0; k < entry.Loop.Loop.Streams.Count; k++)
            {
                RowStream stream = entry.Loop.Loop.Streams[k];
                long key = KeyOf(stream);
                if (IsInRing(entry.Place, stream) || stream.Plane.IsTiled) continue;
                leading[key] = Math.Max(leading.GetValueOrDefault(key), entry.Loop.Origins[k] - Trailing(entry));
            }
        }

        var wanted = new Queue<long>(leading.Values);
        foreach (Entry entry in arranged)
        {
            Loop loop = entry.Loop.Loop;
            int stop = loop.Streams.Count + loop.Prefetches;
            for (int k = loop.Streams.Count; k < stop && wanted.Count > 0; k++)
            {
                entry.Origins[k] = (nint)(wanted.Dequeue() + Trailing(entry) + (layout.IsVolume ? cellRows : cellSlabs));
            }
        }
    }

    // Streams with one key touch the same rows, at different steps.
    private long KeyOf(RowStream stream)
    {
        Offset period = layout.Period;

        // All streams of a tiled plane add to the same sums, and must keep their order.
        if (stream.Plane.IsTiled) return (long)stream.Plane.Id * period.Volume;
        int row = (Offset.Modulo(stream.Z, period.Z) * period.Y) + Offset.Modulo(stream.Y, period.Y);
        return ((long)stream.Plane.Id * period.Volume) + (row * period.X) + stream.Phase;
    }

    private bool IsInRing(int place, RowStream stream) => layout.KeepsInRing(parts[place].Routine, stream.Plane);

    // A ring spans the rows that its loops touch in the same step, or in a volume in the same strip.
    private void GiveRings(List<Entry> loops, List<int> rings)
    {
        int Row(Entry entry, RowStream stream) => stream.Y - (entry.Lag * layout.MajorPeriod);
        var spans = new Dictionary<Plane, (int Ring, int Low, int High)>();
        foreach (Entry entry in loops)
        {
            foreach (RowStream stream in entry.Loop.Loop.Streams.Where(stream => IsInRing(entry.Place, stream)))
            {
                int row = Row(entry, stream);
                (int ring, int low, int high) = spans.GetValueOrDefault(stream.Plane, (rings.Count, row, row));
                if (ring == rings.Count) rings.Add(0);
                spans[stream.Plane] = (ring, Math.Min(low, row), Math.Max(high, row));
                rings[ring] = layout.IsVolume ? RowsOfAStrip() : Math.Max(high, row) - Math.Min(low, row) + 1;
            }
        }

        foreach (Entry entry in loops)
        {
            var streams = new List<RingStream>();
            for (int k = 0; k < entry.Loop.Loop.Streams.Count; k++)
            {
                RowStream stream = entry.Loop.Loop.Streams[k];
                if (!spans.TryGetValue(stream.Plane, out (int Ring, int Low, int High) span)) continue;
                int row = layout.IsVolume ? Offset.Modulo(stream.Y, rings[span.Ring]) : Row(entry, stream) - span.Low;
                streams.Add(new(k, span.Ring, stream.Z, row, layout.OffsetInRow(stream)));
            }

            entry.RingStreams = [.. streams];
        }
    }

    private int RowsOfAStrip() => (Pipeline<T>.Strip + Behind.Minor + Ahead.Minor + 1) * layout.MinorPeriod;

    /// <summary>A loop of the routine at <paramref name="Place"/> in the pass, and the cells by which it trails.</summary>
    internal sealed record Entry(BoundLoop<T> Loop, int Place, int Lag, int MinorLag)
    {
        public nint[] Origins { get; } = [.. Loop.Origins];

        public RingStream[] RingStreams { get; set; } = [];
    }

    /// <summary>How many steps after it passes a cell the pipeline last writes or touches it.</summary>
    private sealed class LastTouch
    {
        private static readonly GridRow Never = new(int.MinValue / 2, int.MinValue / 2);

        public GridRow Written { get; set; } = Never;

        public GridRow Touched { get; set; } = Never;
    }
}
