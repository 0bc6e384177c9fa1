using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Threading;

namespace PrePdhg.Engines.Fused;

/// <summary>
/// Runs a queue of routines as passes over one domain. Threads take the passes in turn, each following the one before it
/// down the grid, so the arithmetic and its order at every point are the same for any number of threads.
/// </summary>
internal sealed unsafe class Pipeline<T>(DomainRunner<T> domain, Func<Routine, BoundLoop<T>[]> loopsOf) : IParallelWork
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Each pass's progress has a cache line of its own.
    private const int Spacing = 16;
    private const int FewestPointsToShare = 1 << 14;

    /// <summary>A volume is walked in strips of this many cell rows, because a few whole slices already overflow the cache.</summary>
    private const int Strip = 12;

    /// <summary>One cell would be correct. More keeps a pass from prefetching rows that the one before still writes.</summary>
    private const int Clearance = 4;

    /// <summary>Passes shrink until the grid holds this many for each thread, but keep a few iterations, to spare the memory bus.</summary>
    private const int PassLengthsPerThread = 3, ShallowestShared = 3;

    private readonly Layout<T> layout = domain.Layout;
    private readonly Pass<T> root = new(domain.Layout, [], loopsOf);
    private readonly List<(Pass<T> Pass, int FirstPlace)> passes = new(Engine<T>.Capacity);
    private readonly long[] progress = new long[(Engine<T>.Capacity + 1) * Spacing];
    private readonly Dictionary<Routine, (int Depth, int Lag)> shapes = [];
    private double* scalars;
    private int scalarCount, strips;
    private Team team = Team.Solo;

    /// <summary>The most iterations that share a pass.</summary>
    public int DepthOf(Routine iterate) => ShapeOf(iterate).Depth;

    /// <summary>Runs the routines from <paramref name="start"/> to <paramref name="stop"/>, of which <paramref name="iterations"/> are pipelined. The scalars must be pinned.</summary>
    public void Run(List<Routine> queue, int start, int stop, Routine iterate, int iterations, Span<double> numbers, Engine<T> engine)
    {
        scalars = (double*)Unsafe.AsPointer(ref numbers[0]);
        (scalarCount, Team threads) = (engine.Bound.Scalars.Length, engine.Team);
        (int depth, int lag) = ShapeOf(iterate);

        // A thread can only start when the one before is a whole pass's length ahead, so a short grid takes shallower passes.
        long cells = (long)layout.Grid.Items * layout.MajorCells;
        bool isShared = layout.Grid.Points >= FewestPointsToShare && threads.Size > 1;
        if (isShared) depth = (int)Math.Min(depth, Math.Max(ShallowestShared, cells / (PassLengthsPerThread * threads.Size * Math.Max(lag, 1))));
        int room = (int)Math.Min(threads.Size, cells / (2 * ((depth * lag) + Clearance)));
        team = isShared && room > 1 ? threads : Team.Solo;
        int count = Math.Min(iterations, Layout<T>.RoundUp((iterations + depth - 1) / depth, Math.Clamp(room, 1, team.Size)));

        passes.Clear();
        (Pass<T> pass, int first, int done) = (root, start, 0);
        for (int place = start; place < stop; place++)
        {
            if (queue[place].IsPipelined && done++ == (long)iterations * (passes.Count + 1) / count)
            {
                passes.Add((pass, first));
                (pass, first) = (root, place);
            }

            pass = pass.Then(queue[place]);
        }

        passes.Add((pass, first));
        strips = 1;
        foreach ((Pass<T> each, _) in passes)
        {
            foreach (Pass<T>.Entry entry in each.Entries)
            {
                for (int at = 0; at < layout.MinorCells * entry.Loop.TotalsPitch; at += entry.Loop.TotalsPitch) engine.Clear(entry.Loop.Loop.Totals, entry.Loop.Totals.AsSpan(at));
            }

            strips = Math.Max(strips, (layout.MinorCells + each.MinorDrain + Strip - 1) / Strip);
        }

        Array.Clear(progress, 0, (passes.Count + 1) * Spacing);
        domain.EnsureWorkers(team.Size);
        team.Run(this, passes.Count);
        foreach ((Pass<T> each, _) in passes)
        {
            foreach (Pass<T>.Entry entry in each.Entries)
            {
                for (int at = 0; at < layout.MinorCells * entry.Loop.TotalsPitch; at += entry.Loop.TotalsPitch) engine.Gather(entry.Loop.Loop.Totals, entry.Loop.Totals.AsSpan(at));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int piece, int thread)
    {
        (Pass<T> pass, int firstPlace) = passes[piece];
        Worker<T> worker = domain.Workers[thread];
        worker.UseRings(pass.Rings);
        Pass<T> before = passes[Math.Max(piece - 1, 0)].Pass;
        (int lead, int stripLead) = (before.Behind + pass.Ahead + Clearance, (before.MinorBehind + pass.MinorAhead + Strip - 1) / Strip);
        long seen = piece == 0 ? long.MaxValue : 0;
        for (int walk = 0; walk < layout.Grid.Items * strips; walk++)
        {
            (int item, int strip) = Math.DivRem(walk, strips);
            long needed = ((long)(walk + Math.Min(stripLead, strips - 1 - strip)) << 32) + lead;
            for (int step = 0; step < layout.MajorCells + pass.Drain; step++)
            {
                if (seen < needed + step && !Await(piece - 1, needed + step, ref seen)) return;
                int stop = Math.Min((strip + 1) * Strip, layout.MinorCells + pass.MinorDrain);
                for (int minorStep = strip * Strip; minorStep < stop; minorStep++) RunLoops(pass, firstPlace, worker, item, step, minorStep);
                worker.Turn();
                Volatile.Write(ref progress[(piece + 1) * Spacing], ((long)walk << 32) + step + 1);
            }

            Volatile.Write(ref progress[(piece + 1) * Spacing], (walk + 1L) << 32);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RunLoops(Pass<T> pass, int firstPlace, Worker<T> worker, int item, int step, int minorStep)
    {
        foreach (Pass<T>.Entry entry in pass.Entries)
        {
            (int cell, int minorCell) = (step - entry.Lag, minorStep - entry.MinorLag);
            if ((uint)cell >= layout.MajorCells + entry.Loop.Trail || (uint)minorCell >= layout.MinorCells) continue;
            worker.Scalars = scalars + ((firstPlace + entry.Place) * scalarCount);
            worker.Totals = (double*)Unsafe.AsPointer(ref entry.Loop.Totals[minorCell * entry.Loop.TotalsPitch]);
            entry.Loop.Run(worker, item, cell, minorCell, entry.Origins, entry.RingStreams);
        }
    }

    private bool Await(int piece, long needed, ref long seen)
    {
        var waiting = default(Backoff);
        while ((seen = Volatile.Read(ref progress[(piece + 1) * Spacing])) < needed && !team.Failed) waiting.Pause();
        return seen >= needed;
    }

    private (int Depth, int Lag) ShapeOf(Routine iterate)
    {
        if (shapes.TryGetValue(iterate, out (int, int) known)) return known;
        Pass<T> one = root.Then(iterate), two = one.Then(iterate);
        int planes = one.Entries.SelectMany(entry => entry.Loop.Loop.Streams).Select(stream => stream.Plane).Where(plane => !iterate.KeepsInRing(plane)).Distinct().Count();
        int lag = Math.Max(two.Entries[^1].Lag - one.Entries[^1].Lag, 0);
        double bytes = ((planes * Math.Max(lag, 1) * layout.MajorPeriod) + one.Rings.Sum()) * (double)layout.RowLength * Math.Min(layout.Minor, Strip * layout.MinorPeriod) * sizeof(T);
        return shapes[iterate] = (Caches.Depth(bytes), lag);
    }
}
