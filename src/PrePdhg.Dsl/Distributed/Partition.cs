using System.Numerics;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Distributed;

/// <summary>How the slices of one problem are dealt out. A rank holds its own and a halo, and treats those as an ordinary grid.</summary>
internal sealed class Partition : IDecomposition
{
    /// <param name="peers">The ranks.</param>
    /// <param name="plan">The plan.</param>
    /// <param name="axes">The axis that is cut, counted from the end.</param>
    /// <param name="thickness">This rank's own slices.</param>
    public Partition(Peers peers, Plan plan, int axes, int thickness)
    {
        Peers = peers;
        Axes = axes;
        long[] all = peers.Gather(thickness);
        Slices = checked((int)all.Sum());
        Owners = Each.Of(all.Length, rank => new Interval((int)all.Take(rank).Sum(), (int)all.Take(rank + 1).Sum()));

        // Colours repeat with the cells, and a tile's gap is added up by one rank.
        int cell = SlabPlan.CellOf(plan, axes);
        int unit = cell * SlabPlan.TileOf(plan, axes);
        static int Up(int slice, int multiple) => (slice + multiple - 1) / multiple * multiple;
        Interval WithHalo(Interval own) => new((own.Start / cell * cell) - Depth, Up(own.Stop, unit) + Depth);

        Depth = Up(SlabPlan.HaloDepthOf(plan, axes, thickness: (double)Slices / peers.Count), cell);
        Holders = Array.ConvertAll(Owners, own => WithHalo(own).Overlap(new(0, Slices)));
        Counted = new Interval(Up(Own.Start, unit), Up(Own.Stop, unit));
    }

    public Peers Peers { get; }

    /// <summary>The axis that is cut, counted from the end: 3 for the slices of a volume.</summary>
    public int Axes { get; }

    public bool HoldsWholeArrays => false;

    /// <summary>Moves halos for work on own entries.</summary>
    public Widening Widening => field ??= new Widening(this);

    public int Slices { get; }

    /// <summary>How far the false edges may spoil a halo.</summary>
    public int Depth { get; }

    public Interval[] Owners { get; }

    /// <summary>The slices of each rank with their halos.</summary>
    public Interval[] Holders { get; }

    public Interval Own => Owners[Peers.Rank];

    public Interval Held => Holders[Peers.Rank];

    public Interval Counted { get; }

    public Scheme[] SchemesOf(Plan plan) => SlabPlan.SchemesOf(plan);

    public bool Cuts(int rank) => rank >= Axes;

    public Grid GridOf(int[] axes, Domain domain) => Grid.Of(axes, domain.Rank, Axes);

    public DataArray WithHalo(DataArray own, int[] ownShape) => new HaloedArray(own, ownShape, this);

    public int[] Resized(int[] shape, int slices) => [.. shape[..^Axes], slices, .. shape[^(Axes - 1)..]];

    public (int Items, int SliceLength) LayoutOf(int[] shape) =>
        (Shapes.Size(shape.AsSpan(..^Axes)), Shapes.Size(shape.AsSpan(^(Axes - 1))));

    /// <summary>What this rank sends for the others' halos, and what it gets for its own.</summary>
    public (Traffic[] Sent, Traffic[] Received) HaloTraffic()
    {
        Traffic[] WithOthers(Func<int, Interval> slices) =>
            Array.FindAll(
                Each.Of(Peers.Count, rank => new Traffic(rank, slices(rank))),
                each => each.Rank != Peers.Rank && each.Slices.Length > 0);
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

    public T[] WithoutHalo<T>(T[] held, int[] heldShape)
    {
        var own = new T[Shapes.Size(Resized(heldShape, Own.Length))];
        Narrow<T>(held, [heldShape], own);
        return own;
    }

    public double SquaredNorm(ReadOnlySpan<double> held, int[] heldShape)
    {
        (int items, int length) = LayoutOf(heldShape);
        var sum = new long[ExactSum.Length];
        foreach (int slice in OwnSlicesOf(items))
        {
            double squares = 0;
            foreach (double value in held.Slice(slice * length, length)) squares += value * value;
            ExactSum.Add(sum, squares);
        }

        Peers.Sum(sum);
        return ExactSum.Value(sum);
    }

    public void FillMeans<T>(int[] heldShape, int rank, T[] input, T[] output)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!Cuts(rank))
        {
            OneProcess.Instance.FillMeans(heldShape, rank, input, output);
            return;
        }

        (int items, int length) = LayoutOf(heldShape);
        var sums = new long[items * ExactSum.Length];
        Span<long> SumOf(int item) => sums.AsSpan(item * ExactSum.Length, ExactSum.Length);
        foreach (int slice in OwnSlicesOf(items))
        {
            ExactSum.Add(SumOf(slice / Held.Length), Batch<T>.Sum(input.AsSpan(slice * length, length)));
        }

        Peers.Sum(sums);
        int itemLength = Held.Length * length;
        for (int item = 0; item < items; item++)
        {
            double mean = ExactSum.Value(SumOf(item)) / length / Slices;
            output.AsSpan(item * itemLength, itemLength).Fill(T.CreateTruncating(mean));
        }
    }

    public FlatOperator<T> Across<T>(Stencil stencil, StencilOperator<T> onHeld, Func<Expr, double> evaluate)
        where T : unmanaged, IFloatingPointIeee754<T> => Cuts(stencil.Rank) ? new SlabStencil<T>(stencil, onHeld, this, evaluate) : onHeld;

    public SlabPoisson<T>? PoissonAcross<T>(int rank, int[] heldShape)
        where T : unmanaged, IFloatingPointIeee754<T> => Cuts(rank) ? new SlabPoisson<T>(heldShape, this) : null;

    public Action<double[], double[]> OnOwnEntries(Action<double[], double[]> onHeld, int[] heldShape) =>
        (input, output) => Widening.Run(onHeld, (input, [heldShape]), (output, [heldShape]));

    public FlatOperator<double> OnOwnEntries(FlatOperator<double> onHeld, int[][] inputShapes, int[] outputShape) =>
        new SlabOperator(onHeld, inputShapes, outputShape, Widening);

    // Counted through all items of a held array.
    private IEnumerable<int> OwnSlicesOf(int items) =>
        Enumerable.Range(0, items * Held.Length).Where(slice => Own.Contains(Held.Start + (slice % Held.Length)));
}

/// <summary>Slices that go to a rank, or come from it.</summary>
internal readonly record struct Traffic(int Rank, Interval Slices);
