using PrePdhg.Binding;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Engines.Tiles;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Distributed;

/// <summary>How the slices of one problem are dealt out. A rank holds its own and a halo, and treats those as an ordinary grid.</summary>
internal sealed class Partition
{
    /// <summary>A halo is at most this share of a slab, unless one routine needs more.</summary>
    private const double HaloShare = 0.125;

    /// <summary>No pass over memory takes more iterations, so a deeper halo would save little.</summary>
    private const int MostIterationsPerExchange = 8;

    /// <param name="peers">The ranks.</param>
    /// <param name="plan">The plan.</param>
    /// <param name="axes">The axis that is cut, counted from the end.</param>
    /// <param name="thickness">This rank's own slices.</param>
    public Partition(Peers peers, Plan plan, int axes, int thickness)
    {
        Peers = peers;
        Axes = axes;
        Schemes = Locality.SchemesOf(plan);
        long[] all = peers.Gather(thickness);
        Slices = checked((int)all.Sum());
        Owners = Each.Of(all.Length, rank => new Interval((int)all.Take(rank).Sum(), (int)all.Take(rank + 1).Sum()));

        // Colours repeat with the cells, and a tile's gap is added up by one rank.
        int cell = plan.Model.Domains.Select(domain => StaleHalo.PeriodOf(domain, axes)).Distinct().Aggregate((product, period) => product * period);
        Domain? tiled = Schemes[0].Focuses ? Schemes[0].Iterate.SoleDomain : null;
        int unit = tiled is null ? cell : cell * Math.Max(StaleHalo.Across(Tiling.SizeFor(Schemes[0].Iterate, plan.Schedule), tiled, axes), 1);
        static int Up(int slice, int multiple) => (slice + multiple - 1) / multiple * multiple;

        Depth = Up(DepthFor(plan), cell);
        Holders = Array.ConvertAll(Owners, own => new Interval((own.Start / cell * cell) - Depth, Up(own.Stop, unit) + Depth).Overlap(new(0, Slices)));
        Counted = new Interval(Up(Own.Start, unit), Up(Own.Stop, unit));
    }

    public Peers Peers { get; }

    /// <summary>The axis that is cut, counted from the end: 3 for the slices of a volume.</summary>
    public int Axes { get; }

    /// <summary>Those that slabs can run.</summary>
    public Scheme[] Schemes { get; }

    /// <summary>The length of the whole axis.</summary>
    public int Slices { get; }

    /// <summary>How far the false edges may spoil a halo.</summary>
    public int Depth { get; }

    /// <summary>The slices whose data each rank gives, and whose answer it gets.</summary>
    public Interval[] Owners { get; }

    /// <summary>The same with their halos.</summary>
    public Interval[] Holders { get; }

    public Interval Own => Owners[Peers.Rank];

    public Interval Held => Holders[Peers.Rank];

    /// <summary>The slices whose totals this rank adds up.</summary>
    public Interval Counted { get; }

    /// <summary>The shape with this many slices.</summary>
    public int[] Resized(int[] shape, int slices) => [.. shape[..^Axes], slices, .. shape[^(Axes - 1)..]];

    /// <summary>The arrays that lie before the axis in this shape, and the entries of one slice of each.</summary>
    public (int Items, int SliceLength) LayoutOf(int[] shape) => (Shapes.Size(shape.AsSpan(..^Axes)), Shapes.Size(shape.AsSpan(^(Axes - 1))));

    /// <summary>What this rank sends for the others' halos, and what it gets for its own.</summary>
    public (Traffic[] Sent, Traffic[] Received) HaloTraffic()
    {
        Traffic[] WithOthers(Func<int, Interval> slices) =>
            [.. Enumerable.Range(0, Peers.Count).Select(rank => new Traffic(rank, slices(rank))).Where(each => each.Rank != Peers.Rank && each.Slices.Length > 0)];
        return (WithOthers(rank => Own.Overlap(Holders[rank])), WithOthers(rank => Held.Overlap(Owners[rank])));
    }

    /// <summary>Where some slices lie in arrays with halos that are laid end to end, as one run for each item.</summary>
    public IEnumerable<(int Start, int Length)> RunsOf(Interval slices, int[][] shapes)
    {
        int start = 0;
        foreach ((int items, int sliceLength) in shapes.Select(LayoutOf))
        {
            for (int item = 0; item < items; item++, start += Held.Length * sliceLength)
            {
                yield return (start + ((slices.Start - Held.Start) * sliceLength), slices.Length * sliceLength);
            }
        }
    }

    /// <summary>Copies the rank's own entries out of such arrays.</summary>
    public void Narrow<T>(ReadOnlySpan<T> held, int[][] shapes, Span<T> own)
    {
        foreach ((int start, int length) in RunsOf(Own, shapes))
        {
            held.Slice(start, length).CopyTo(own);
            own = own[length..];
        }
    }

    public T[] WithoutHalo<T>(T[] values, int[] shape)
    {
        var own = new T[Shapes.Size(Resized(shape, Own.Length))];
        Narrow<T>(values, [shape], own);
        return own;
    }

    /// <summary>The sum of the squares of an array with halos, over all ranks.</summary>
    public double SquaredNorm(ReadOnlySpan<double> values, int[] shape)
    {
        (int items, int length) = LayoutOf(shape);
        var sum = new long[ExactSum.Length];
        for (int slice = 0; slice < items * Held.Length; slice++)
        {
            if (!Own.Contains(Held.Start + (slice % Held.Length))) continue;

            double squares = 0;
            foreach (double value in values.Slice(slice * length, length)) squares += value * value;
            ExactSum.Add(sum, squares);
        }

        Peers.Sum(sum);
        return ExactSum.Value(sum);
    }

    private int DepthFor(Plan plan)
    {
        var staleHalo = new StaleHalo(plan, Axes);
        int Need(Routine routine, int repeats)
        {
            staleHalo.CleanAll();
            return Enumerable.Range(0, repeats).Max(_ => staleHalo.Apply(routine));
        }

        IEnumerable<Routine> routines = Schemes.SelectMany(scheme => scheme.Routines).Concat([plan.Survey.Routine, plan.Prepare, plan.Guess, plan.Complete]);
        int least = routines.Max(routine => Need(routine, 1));
        int mostRepeats = Schemes[0].Iterate.IsPipelined ? MostIterationsPerExchange : 1;
        IEnumerable<int> depths = Enumerable.Range(1, mostRepeats).Select(repeats => Need(Schemes[0].Iterate, repeats));
        return depths.Where(depth => depth <= HaloShare * Slices / Peers.Count).Append(least).Max();
    }
}

/// <summary>Slices that go to a rank, or come from it.</summary>
internal readonly record struct Traffic(int Rank, Interval Slices);
