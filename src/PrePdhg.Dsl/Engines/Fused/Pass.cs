using System.Numerics;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Engines.Fused;

/// <summary>
/// Several routines run in one trip down the grid, each loop trailing the loops it depends on by as few cells as it can,
/// so that a row is used by all of them while it is in the cache. Passes are cached in a tree by their routines.
/// </summary>
internal sealed unsafe class Pass<T>(Layout<T> layout, Routine[] routines, Func<Routine, BoundLoop<T>[]> loopsOf)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Dictionary<Routine, Pass<T>> longer = [];
    private Entry[]? entries;

    public Entry[] Entries => entries ??= Arrange();

    /// <summary>The rows of each ring.</summary>
    public int[] Rings { get; private set; } = [];

    /// <summary>The steps past the grid's last cell until all loops are done.</summary>
    public int Drain { get; private set; }

    /// <summary>The same within a slab of a volume.</summary>
    public int MinorDrain { get; private set; }

    /// <summary>At step s the pass touches only cells from s − Behind to s + Ahead.</summary>
    public int Behind { get; private set; }

    public int Ahead { get; private set; }

    public int MinorBehind { get; private set; }

    public int MinorAhead { get; private set; }

    public Pass<T> Then(Routine routine) => longer.TryGetValue(routine, out Pass<T>? known) ? known : longer[routine] = new(layout, [.. routines, routine], loopsOf);

    private Entry[] Arrange()
    {
        var arranged = new List<Entry>();
        var past = new Dictionary<string, LastTouch>();
        var rings = new List<int>();
        for (int place = 0; place < routines.Length; place++)
        {
            int first = arranged.Count;
            foreach (BoundLoop<T> loop in loopsOf(routines[place])) arranged.Add(Trail(loop, place, past));
            GiveRings(routines[place], arranged.GetRange(first, arranged.Count - first), rings);
        }

        Rings = [.. rings];
        SharePrefetches(arranged);
        return [.. arranged];
    }

    // A loop may touch a cell once every earlier loop that writes it, or reads what this one writes, has gone by.
    private Entry Trail(BoundLoop<T> loop, int place, Dictionary<string, LastTouch> past)
    {
        var touches = new List<(LastTouch LastTouch, bool Writes, int Major, int Minor)>();
        (int lag, int minorLag) = (0, 0);
        foreach (RowStream stream in loop.Loop.Streams)
        {
            (int major, int minor) = layout.Split(stream.Z, stream.Y);
            int owner = routines[place].KeepsInRing(stream.Plane) ? place : -1;
            string key = $"{owner} {KeyOf(stream)}";
            LastTouch use = past.TryGetValue(key, out LastTouch? known) ? known : past[key] = new LastTouch();
            (bool writes, int majorCell, int minorCell) = (loop.Loop.Written.Contains(stream), Offset.Floor(major, layout.MajorPeriod), Offset.Floor(minor, layout.MinorPeriod));
            lag = Math.Max(lag, (writes ? use.Touched : use.Written) + majorCell);
            minorLag = Math.Max(minorLag, (writes ? use.MinorTouched : use.MinorWritten) + minorCell);
            touches.Add((use, writes, majorCell, minorCell));
        }

        foreach ((LastTouch use, bool writes, int major, int minor) in touches)
        {
            (use.Touched, use.MinorTouched) = (Math.Max(use.Touched, lag - major), Math.Max(use.MinorTouched, minorLag - minor));
            if (writes) (use.Written, use.MinorWritten) = (Math.Max(use.Written, lag - major), Math.Max(use.MinorWritten, minorLag - minor));
            (Behind, Ahead) = (Math.Max(Behind, lag - major), Math.Max(Ahead, major - lag));
            (MinorBehind, MinorAhead) = (Math.Max(MinorBehind, minorLag - minor), Math.Max(MinorAhead, minor - minorLag));
        }

        (Drain, MinorDrain) = (Math.Max(Drain, lag + loop.Trail), Math.Max(MinorDrain, minorLag));
        return new Entry(loop, place, lag, minorLag);
    }

    // Only the first loop to reach a row waits for memory. Fetching its next rows is spread over all the loops of a step.
    private void SharePrefetches(List<Entry> arranged)
    {
        long cellRows = layout.MinorPeriod * layout.RowLength * sizeof(T), cellSlabs = layout.MajorPeriod * layout.SlabLength * sizeof(T);
        long Trailing(Entry entry) => (entry.Lag * cellSlabs) + (entry.MinorLag * cellRows);
        var leading = new Dictionary<string, long>();
        foreach (Entry entry in arranged)
        {
            for (int k = 0; k < entry.Loop.Loop.Streams.Count; k++)
            {
                RowStream stream = entry.Loop.Loop.Streams[k];
                string key = KeyOf(stream);
                if (!routines[entry.Place].KeepsInRing(stream.Plane)) leading[key] = Math.Max(leading.GetValueOrDefault(key), entry.Loop.Origins[k] - Trailing(entry));
            }
        }

        var wanted = new Queue<long>(leading.Values);
        foreach (Entry entry in arranged)
        {
            for (int k = entry.Loop.Loop.Streams.Count; k < entry.Origins.Length && wanted.Count > 0; k++)
            {
                entry.Origins[k] = (nint)(wanted.Dequeue() + Trailing(entry) + (layout.IsVolume ? cellRows : cellSlabs));
            }
        }
    }

    // Streams with one key touch the same rows, at different steps.
    private string KeyOf(RowStream stream) => $"{stream.Plane.Id} {Offset.Modulo(stream.Z, layout.Period.Z)} {Offset.Modulo(stream.Y, layout.Period.Y)} {stream.Phase}";

    // A ring spans the rows that one routine's loops touch in the same step.
    private void GiveRings(Routine routine, List<Entry> loops, List<int> rings)
    {
        int Row(Entry entry, RowStream stream) => stream.Y - (entry.Lag * layout.MajorPeriod);
        var spans = new Dictionary<Plane, (int Ring, int Low, int High)>();
        foreach (Entry entry in loops)
        {
            foreach (RowStream stream in entry.Loop.Loop.Streams.Where(stream => routine.KeepsInRing(stream.Plane)))
            {
                int row = Row(entry, stream);
                (int ring, int low, int high) = spans.GetValueOrDefault(stream.Plane, (rings.Count, row, row));
                if (ring == rings.Count) rings.Add(0);
                spans[stream.Plane] = (ring, Math.Min(low, row), Math.Max(high, row));
                rings[ring] = Math.Max(high, row) - Math.Min(low, row) + 1;
            }
        }

        foreach (Entry entry in loops)
        {
            var streams = new List<RingStream>();
            for (int k = 0; k < entry.Loop.Loop.Streams.Count; k++)
            {
                RowStream stream = entry.Loop.Loop.Streams[k];
                if (!spans.TryGetValue(stream.Plane, out (int Ring, int Low, int High) span)) continue;
                streams.Add(new(k, span.Ring, Row(entry, stream) - span.Low, layout.OffsetInRow(stream)));
            }

            entry.RingStreams = [.. streams];
        }
    }

    /// <summary>A loop of the routine at <paramref name="Place"/> in the pass, and the cells by which it trails.</summary>
    internal sealed record Entry(BoundLoop<T> Loop, int Place, int Lag, int MinorLag)
    {
        public nint[] Origins { get; } = [.. Loop.Origins];

        public RingStream[] RingStreams { get; set; } = [];
    }

    /// <summary>How many steps after it passes a cell the pipeline last writes or touches it.</summary>
    private sealed class LastTouch
    {
        private const int Never = int.MinValue / 2;

        public int Written = Never, Touched = Never, MinorWritten = Never, MinorTouched = Never;
    }
}
