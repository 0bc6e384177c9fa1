using System.Numerics;
using System.Runtime.Intrinsics;
using PrePdhg.Binding;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.CompilerServices;
using PrePdhg.Distributed;
using PrePdhg.Engines.Tiles;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Engines.Fused;

/// <summary>The engine of generated loops.</summary>
internal sealed unsafe class FusedEngine<T> : Engine<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A smaller plane is not worth touching afresh in the next solve.</summary>
    private const double LeastBytesToDiscard = 64 << 20;

    private readonly Schedule schedule;
    private readonly Kernel<T> kernel;
    private readonly int[] bodies;
    private readonly nint[] origins;
    private readonly DomainRunner<T>[] domains;
    private readonly Pipeline<T>?[] pipelines;
    private readonly BoundLoop<T>?[] loops;
    private readonly Dictionary<Routine, BoundLoop<T>> rests = [];
    private readonly Collector collector;
    private readonly IHaloExchange halos;
    private TileTotals<T>? tileTotals;

    public FusedEngine(BoundModel bound, Plan plan, Kernel<T> kernel, int[] bodies)
        : base(bound)
    {
        schedule = plan.Schedule;
        collector = new Collector(plan.Storage.Totals, bound.Decomposition.Peers);
        halos = IHaloExchange.For(plan, bound, MemoryOf);
        this.kernel = kernel;
        this.bodies = bodies;
        origins = new nint[bound.Model.Storage.PlaneCount];
        loops = new BoundLoop<T>?[schedule.Loops.Count];
        domains = [.. bound.Model.Domains.Select(domain =>
        {
            Loop[] own = [.. schedule.Loops.Where(loop => loop.Domain == domain)];
            int restStreams = 2 * domain.Period.Volume * schedule.Routines.Max(routine => routine.AtRest?.Stores.Length ?? 0);
            return new DomainRunner<T>(Layout<T>.For(domain, bound.GridOf(domain), schedule), own, restStreams, collector);
        })];
        pipelines = new Pipeline<T>?[domains.Length];
    }

    /// <summary>The lanes of the interior loops. It can be narrowed before the first run.</summary>
    public int Lanes { get; set; } = Vector512.IsHardwareAccelerated ? Vector512<T>.Count : Vector<T>.Count;

    public override int DepthOf(Routine iterate)
    {
        if (!iterate.IsPipelined) return 0;
        Require(iterate);
        return PipelineOf(iterate.SoleDomain!).DepthOf(iterate);
    }

    /// <summary>The lanes of a routine's widest loop.</summary>
    public override int LanesOf(Routine routine) =>
        schedule.LoopsOf(routine).Select(loop => VersionsOf(loop).InteriorLanes).DefaultIfEmpty(Layout<T>.Narrow).Max();

    public override void Discard(Plane plane)
    {
        if (origins[plane.Id] != 0 && BytesOf(plane) >= LeastBytesToDiscard) LargeArrays.Discard(ArrayOf(plane));
    }

    public override PlaneReader<T> ReaderOf(Plane plane) => LayoutOf(plane).ReaderOf(origins[plane.Id]);

    public override bool IsFlat(Plane plane) => LayoutOf(plane).IsFlat;

    public override T[] ArrayOf(Plane plane) => LayoutOf(plane).ArrayAt(origins[plane.Id]);

    public override void ReadRow(Plane plane, int row, int column, Span<T> target)
    {
        Layout<T> layout = LayoutOf(plane);
        RowCopy.Join((T*)origins[plane.Id] + layout.OffsetOf(row) + (column / layout.Period.X), target, layout.Period.X, layout.Pitch);
    }

    public override void WriteRow(Plane plane, int row, int column, ReadOnlySpan<T> source)
    {
        Layout<T> layout = LayoutOf(plane);
        T* parts = (T*)origins[plane.Id] + layout.OffsetOf(row);

        // What fresh memory holds may be subnormal, which is slow even in a masked lane.
        int filled = layout.Grid.X / layout.Period.X;
        for (int phase = 0; phase < layout.Period.X && column + source.Length == layout.Grid.X; phase++)
        {
            new Span<T>(parts + ((long)phase * layout.Pitch) + filled, layout.Pitch - filled).Clear();
        }

        RowCopy.Split(source, parts + (column / layout.Period.X), layout.Period.X, layout.Pitch);
    }

    public override void ReadParts(Plane plane, int row, SplitRow<T> parts, Span<T> buffer)
    {
        SplitRow<T> own = PartsOf(plane, row);
        if (own.Period == parts.Period) RowCopy.Copy(own, parts, buffer.Length);
        else base.ReadParts(plane, row, parts, buffer);
    }

    public override void WriteParts(Plane plane, int row, SplitRow<T> parts, Span<T> buffer)
    {
        SplitRow<T> own = PartsOf(plane, row);
        if (own.Period == parts.Period) RowCopy.Copy(parts, own, buffer.Length);
        else base.WriteParts(plane, row, parts, buffer);
    }

    public override (Loop Loop, Func<LoopBody<T>> NewBody) LevelLoopOf(Routine routine)
    {
        Loop loop = schedule.LoopsOf(routine).Single();
        LoopBody<T> body = VersionsOf(loop).Interior!;
        return (loop, () => body);
    }

    public override void ReadTileTotals(Span<double> totals)
    {
        tileTotals!.CopyTo(totals);
        Bound.Decomposition.Peers.Merge(totals);
    }

    protected override void ClearTileTotals() => tileTotals?.Clear();

    protected override void Allocate(Plane[] wanted)
    {
        foreach (IGrouping<Layout<T>, Plane> planes in wanted.GroupBy(LayoutOf))
        {
            foreach ((Plane plane, nint origin) in planes.Zip(planes.Key.NewPlanes(planes.Count()))) origins[plane.Id] = origin;
        }
    }

    protected override double BytesOf(Plane plane) => LayoutOf(plane).PlaneBytes;

    protected override bool IsStored(Plane plane, Routine routine) => !plane.IsTiled && !LayoutOf(plane).KeepsInRing(routine, plane);

    // Iterations are pipelined together with whatever is queued around them on the same grid.
    protected override void RunQueue()
    {
        for (int start = 0; start < Queue.Count;)
        {
            Domain? domain = Queue[start].Routine.SoleDomain;
            Routine? iterate = null;
            bool isConfined = false;
            int stop = start;
            for (; stop < Queue.Count && domain is not null && Queue[stop].Routine.SoleDomain == domain; stop++)
            {
                // In a pipeline one thread would measure the whole grid, long after the others had finished a few tiles.
                if (isConfined && Queue[stop].Region is null && !Queue[stop].Routine.IsPipelined) break;
                if (Queue[stop].Routine.IsPipelined) (iterate, isConfined) = (Queue[stop].Routine, Queue[stop].Region is not null);
            }

            if (iterate is null)
            {
                halos.BeginRoutine();
                RunSteps(schedule.StepsOf(Queue[start].Routine), ScalarsOf(start), Queue[start].Region);
                start++;
                continue;
            }

            stop = halos.Admit(Queue, start, stop);
            PipelineOf(domain!).Run(Queue, start, stop, iterate, QueuedScalars, this);
            start = stop;
        }
    }

    protected override void RunLeaf(Step step, Span<double> scalars, Region? region)
    {
        Loop loop = ((LoopStep)step).Loop;
        halos.Admit(step);
        domains[loop.Domain.Id].Run(Bind(loop), scalars, region, this);
    }

    protected override void RunCall(Call call, Span<double> scalars)
    {
        halos.Admit(call);
        base.RunCall(call, scalars);
    }

    protected override void Collect() => collector.Collect(Totals);

    protected override void DropTallies() => collector.Drop();

    // Whole slices lie in one stretch, padded alike on every rank.
    private (nint Address, long Bytes) MemoryOf(Plane plane, Interval rows)
    {
        Layout<T> layout = LayoutOf(plane);
        long first = layout.OffsetOf(rows.Start);
        return ((nint)((T*)origins[plane.Id] + first), (layout.OffsetOf(rows.Stop) - first) * sizeof(T));
    }

    private SplitRow<T> PartsOf(Plane plane, int row)
    {
        Layout<T> layout = LayoutOf(plane);
        return new SplitRow<T>((T*)origins[plane.Id] + layout.OffsetOf(row), layout.Period.X, layout.Pitch);
    }

    private Layout<T> LayoutOf(Plane plane) => domains[plane.Field.Space.Domain.Id].Layout;

    private Pipeline<T> PipelineOf(Domain domain) => pipelines[domain.Id] ??= new(domains[domain.Id], LoopsOf);

    private BoundLoop<T>[] LoopsOf(Routine routine, bool rests)
    {
        IEnumerable<BoundLoop<T>> own = Unrolled(schedule.StepsOf(routine));
        return rests ? [RestOf(routine), .. own] : [.. own];
    }

    private BoundLoop<T> RestOf(Routine routine)
    {
        if (rests.TryGetValue(routine, out BoundLoop<T>? known)) return known;

        nint OriginOf(Plane plane) => origins[plane.Id];
        Domain domain = routine.SoleDomain!;
        return rests[routine] = RestLoop.Bind(routine.AtRest!, domains[domain.Id].Layout, OriginOf, Bound.PortionOf(domain));
    }

    private IEnumerable<BoundLoop<T>> Unrolled(Step[] steps) => steps.SelectMany(step => step is Repeat repeat
        ? Enumerable.Repeat(repeat.Body, (int)Bound.Evaluate(repeat.Count)).SelectMany(Unrolled)
        : [Bind(((LoopStep)step).Loop)]);

    private BoundLoop<T> Bind(Loop loop) => loops[loop.Index] ?? NewLoop(loop);

    private BoundLoop<T> NewLoop(Loop loop) =>
        loops[loop.Index] = new(loop, domains[loop.Domain.Id].Layout, plane => origins[plane.Id], VersionsOf(loop))
        {
            Portion = Bound.PortionOf(loop.Domain),
            TileTotals = Tiling is null ? null : tileTotals ??= new TileTotals<T>(Tiling),
        };

    // A kernel gives a narrower version for one that it lacks.
    private LoopVersions<T> VersionsOf(Loop loop)
    {
        LoopBody<T> Body(Tier tier) => kernel.BodyOf(bodies[loop.Index], tier);
        if (loop.Tier == Tier.Edge) return new(Body(Tier.Edge), null, Layout<T>.Narrow);

        bool isWide = loop.Tier == Tier.Wide && Lanes > Layout<T>.Narrow && Body(Tier.Wide) != Body(Tier.Interior);
        return new(Body(Tier.Edge), Body(isWide ? Tier.Wide : Tier.Interior), isWide ? Lanes : Layout<T>.Narrow);
    }
}
