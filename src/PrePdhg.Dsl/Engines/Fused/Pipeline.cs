using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Threading;

namespace PrePdhg.Engines.Fused;

/// <summary>
/// Runs a queue of routines as passes over one domain. Threads take the passes in turn, each following the one before it
/// down the grid, so the arithmetic and its order at every point are the same for any number of threads.
/// </summary>
internal sealed unsafe class Pipeline<T>(DomainRunner<T> domain, Func<Routine, bool, BoundLoop<T>[]> loopsOf) : IParallelWork
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Each pass's progress has a cache line of its own.
    private const int Spacing = 16;
    private const int FewestPointsToShare = 1 << 14;

    /// <summary>A volume is walked in strips of this many cell rows, because a few whole slices already overflow the cache.</summary>
    public const int Strip = 12;

    /// <summary>One cell would be correct. More keeps a pass from prefetching rows that the one before still writes.</summary>
    private const int Clearance = 4;

    /// <summary>Passes shrink until the grid holds this many for each thread, but keep a few iterations, to spare the memory bus.</summary>
    private const int PassLengthsPerThread = 3, ShallowestShared = 3;

    private readonly Layout<T> layout = domain.Layout;
    private readonly Pass<T> root = new(domain.Layout, [], loopsOf);
    private readonly List<(Pass<T> Pass, int FirstPlace)> passes = new(Engine<T>.Capacity);
    private readonly long[] progress = new long[(Engine<T>.Capacity + 1) * Spacing];
    private readonly Dictionary<Routine, (int Depth, int Lag)> shapes = [];
    private List<Job> jobs = [];
    private double* scalars;
    private int scalarCount, strips;
    private Team team = Team.Solo;

    /// <summary>The most iterations that share a pass.</summary>
    public int DepthOf(Routine iterate) => ShapeOf(iterate).Depth;

    /// <summary>
    /// Runs the routines from <paramref name="start"/> to <paramref name="stop"/>, among them the iteration. The scalars must be pinned.
    /// </summary>
    public void Run(List<Job> queue, int start, int stop, Routine iterate, Span<double> numbers, Engine<T> engine)
    {
        scalars = (double*)Unsafe.AsPointer(ref numbers[0]);
        scalarCount = engine.Bound.Scalars.Length;
        jobs = queue;
        int count = ChooseTeamAndPassCount(iterate, Math.Max(CountIterations(start, stop), 1), engine.Team);
        CutIntoPasses(start, stop, count);

        strips = 1;
        foreach ((Pass<T> pass, _) in passes)
        {
            foreach (Pass<T>.Entry entry in pass.Entries) domain.Collector.Expect(entry.Loop.Loop.Totals);
            strips = Math.Max(strips, StripsOf(layout.MinorCells + pass.Drain.Minor));
        }

        Array.Clear(progress, 0, (passes.Count + 1) * Spacing);
        domain.EnsureWorkers(team.Size);
        team.Run(this, passes.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int piece, int thread)
    {
        (Pass<T> pass, int firstPlace) = passes[piece];
        if (WorkerFor(piece, thread) is not { } worker) return;
        worker.UseRings(pass.Rings);
        Pass<T> before = passes[Math.Max(piece - 1, 0)].Pass;
        int lead = before.Behind.Major + pass.Ahead.Major + Clearance;
        int stripLead = StripsOf(before.Behind.Minor + pass.Ahead.Minor);

        // Progress counts walks down the grid in its upper half, and steps of the present walk in its lower.
        long seen = piece == 0 ? long.MaxValue : 0;
        for (int walk = 0; walk < layout.Walks * strips; walk++)
        {
            (int item, int strip) = Math.DivRem(walk, strips);
            long needed = ((long)(walk + Math.Min(stripLead, strips - 1 - strip)) << 32) + lead;
            for (int step = 0; step < layout.Steps + pass.Drain.Major; step++)
            {
                if (seen < needed + step && !Await(piece - 1, needed + step, ref seen)) return;
                int stop = Math.Min((strip + 1) * Strip, layout.MinorCells + pass.Drain.Minor);
                for (int minorStep = strip * Strip; minorStep < stop; minorStep++)
                {
                    RunLoops(pass, firstPlace, worker, item, step, minorStep);
                }

                if (!layout.IsVolume) worker.Turn();
                Volatile.Write(ref progress[(piece + 1) * Spacing], ((long)walk << 32) + step + 1);
            }

            Volatile.Write(ref progress[(piece + 1) * Spacing], (walk + 1L) << 32);
        }
    }

    private static int StripsOf(int cellRows) => (cellRows + Strip - 1) / Strip;

    private int CountIterations(int start, int stop)
    {
        int count = 0;
        for (int place = start; place < stop; place++) count += jobs[place].Routine.IsPipelined ? 1 : 0;
        return count;
    }

    // A thread can only start when the one before is a whole pass's length ahead, so a short grid takes shallower passes.
    private int ChooseTeamAndPassCount(Routine iterate, int iterations, Team threads)
    {
        (int depth, int lag) = ShapeOf(iterate);
        long cells = (long)layout.Walks * layout.Steps;
        bool isShared = layout.Grid.Points >= FewestPointsToShare && threads.Size > 1;
        if (isShared)
        {
            long depthThatFits = cells / (PassLengthsPerThread * threads.Size * Math.Max(lag, 1));
            depth = (int)Math.Min(depth, Math.Max(ShallowestShared, depthThatFits));
        }

        int passLength = (depth * lag) + Clearance;
        int threadsThatFit = (int)Math.Min(threads.Size, cells / (2 * passLength));
        team = isShared && threadsThatFit > 1 ? threads : Team.Solo;
        int fewest = (iterations + depth - 1) / depth;
        return Math.Min(iterations, Layout<T>.RoundUp(fewest, Math.Clamp(threadsThatFit, 1, team.Size)));
    }

    // Measuring and copying are bound by memory and cost about an iteration each, so all routines are shared out alike.
    private void CutIntoPasses(int start, int stop, int count)
    {
        passes.Clear();
        for (int piece = 0; piece < count; piece++)
        {
            int first = start + ((stop - start) * piece / count);
            Pass<T> pass = root;
            for (int place = first; place < start + ((stop - start) * (piece + 1) / count); place++) pass = pass.Then(jobs[place]);
            passes.Add((pass, first));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RunLoops(Pass<T> pass, int firstPlace, Worker<T> worker, int item, int step, int minorStep)
    {
        foreach (Pass<T>.Entry entry in pass.Entries)
        {
            int cell = step - entry.Lag;
            int minorCell = minorStep - entry.MinorLag;
            if ((uint)cell >= layout.Steps + entry.Loop.Trail || (uint)minorCell >= layout.MinorCells) continue;
            worker.Scalars = scalars + ((firstPlace + entry.Place) * scalarCount);
            worker.Region = jobs[firstPlace + entry.Place].Region;
            entry.Loop.Run(worker, item, cell, minorCell, entry.Origins, entry.RingStreams);
        }
    }

    // The rings of a volume are large, and no more passes than strips can be under way.
    // So further threads take turns with that many workers.
    private Worker<T>? WorkerFor(int piece, int thread)
    {
        if (!layout.HasLargeRings || team.Size <= strips) return domain.Workers[thread];

        long seen = 0;
        bool isFree = piece < strips || Await(piece - strips, (long)(layout.Walks * strips) << 32, ref seen);
        return isFree ? domain.Workers[piece % strips] : null;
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
        Pass<T> one = root.Then(new Job(iterate, null));
        Pass<T> two = one.Then(new Job(iterate, null));
        int lag = Math.Max(two.Entries[^1].Lag - one.Entries[^1].Lag, 0);

        // What each further iteration of a pass adds to the rows that must stay in the cache.
        IEnumerable<Plane> touched = one.Entries.SelectMany(entry => entry.Loop.Loop.Streams).Select(stream => stream.Plane);
        int storedPlanes = touched.Distinct().Count(plane => layout.IsVolume || !layout.KeepsInRing(iterate, plane));
        int slabs = (storedPlanes * Math.Max(lag, 1) * layout.MajorPeriod) + (layout.IsVolume ? 0 : one.Rings.Sum());
        int rowsInStrip = Math.Min(layout.Minor, Strip * layout.MinorPeriod);
        long rowLength = layout.Folding is null ? layout.RowLength : Folding.Chunk * layout.Period.X;
        double bytes = (double)slabs * rowsInStrip * rowLength * sizeof(T);
        return shapes[iterate] = (Caches.Depth(bytes), lag);
    }
}
