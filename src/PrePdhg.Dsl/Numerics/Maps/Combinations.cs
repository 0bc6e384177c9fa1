using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Maps;

/// <summary>Picks one variable out of several laid end to end.</summary>
internal sealed class SliceOperator<T>(int[] inputShape, int[] outputShape, int start)
    : FlatOperator<T>(inputShape, outputShape, new(GridRank: Shapes.Count(inputShape) == Shapes.Count(outputShape) ? 0 : -1))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int Start => start;

    public override double? KnownNorm => 1;

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        if (!use.Has(Use.Transposed))
        {
            Array.Copy(input, start, output, 0, Rows);
            return;
        }

        if (Rows < Columns) Array.Clear(output, 0, Columns);
        Array.Copy(input, 0, output, start, Rows);
    }

    public override int[] Link(int[] inputs, Use use, Links links)
    {
        if (!use.Has(Use.Transposed)) return inputs[start..(start + Rows)];
        int[] outputs = Unlinked(use);
        inputs.CopyTo(outputs, start);
        return outputs;
    }
}

internal sealed class TransposedOperator<T>(FlatOperator<T> inner) : FlatOperator<T>(inner.OutputShape, inner.InputShape, inner.Traits)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public FlatOperator<T> Inner => inner;

    public override double? KnownNorm => inner.KnownNorm;

    public override void Apply(T[] input, T[] output, Use use, Team team) => inner.Apply(input, output, use ^ Use.Transposed, team);

    public override int[] Link(int[] inputs, Use use, Links links) => inner.Link(inputs, use ^ Use.Transposed, links);

    public override FlatOperator<T> Transposed() => inner;
}

internal sealed class ChainOperator<T>(FlatOperator<T> first, FlatOperator<T> second)
    : FlatOperator<T>(first.InputShape, second.OutputShape, first.Traits.With(second.Traits))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Lazy<ItemwiseChain<T>?> itemwise = new(() => ItemwiseChain<T>.TryCreate([.. first.Factors(), .. second.Factors()]));
    private T[]? between;

    public override double? KnownNorm => first.KnownNorm * second.KnownNorm;

    public override int NormalScratch => itemwise.Value?.ItemLength ?? Rows;

    /// <summary>The chain, in which neighbours that can share their transforms do.</summary>
    public static FlatOperator<T> Sharing(FlatOperator<T> first, FlatOperator<T> second)
    {
        FlatOperator<T>[] earlier = first.Factors();
        if ((earlier[^1].Merged(second) ?? second.Merged(earlier[^1])) is not { } merged) return new ChainOperator<T>(first, second);
        return Of([.. earlier[..^1], merged]);
    }

    public static FlatOperator<T> Of(FlatOperator<T>[] factors) => factors.Aggregate((chain, next) => new ChainOperator<T>(chain, next));

    public override FlatOperator<T>[] Factors() => [.. first.Factors(), .. second.Factors()];

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        if (itemwise.Value is { } items)
        {
            items.Apply(input, output, use, team);
            return;
        }

        between ??= new T[first.Rows];
        (FlatOperator<T> inner, FlatOperator<T> outer) = use.Has(Use.Transposed) ? (second, first) : (first, second);
        inner.Apply(input, between, use, team);
        outer.Apply(between, output, use, team);
    }

    public override void ApplyNormal(T[] input, T[]? output, Team team, IImageVisitor<T>? visitor = null, T[]? scratch = null)
    {
        if (itemwise.Value is { } items) items.ApplyNormal(input, output, team, visitor, scratch);
        else base.ApplyNormal(input, output, team, visitor, scratch);
    }

    public override int[] Link(int[] inputs, Use use, Links links) => use.Has(Use.Transposed)
        ? first.Link(second.Link(inputs, use, links), use, links)
        : second.Link(first.Link(inputs, use, links), use, links);
}

internal sealed class SumOperator<T>(FlatOperator<T> left, FlatOperator<T> right, int[] outputShape)
    : FlatOperator<T>(left.InputShape, outputShape, left.Traits.With(right.Traits))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] other = new T[Math.Max(left.Rows, left.Columns)];

    public FlatOperator<T> Left => left;

    public FlatOperator<T> Right => right;

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        left.Apply(input, output, use, team);
        right.Apply(input, other, use, team);
        Span<T> sum = output.AsSpan(0, CountOut(use));
        TensorPrimitives.Add(sum, other.AsSpan(0, sum.Length), sum);
    }

    public override int[] Link(int[] inputs, Use use, Links links) =>
        [.. left.Link(inputs, use, links).Zip(right.Link(inputs, use, links), links.Join)];
}

/// <summary>Operators on one input, their outputs laid end to end.</summary>
internal sealed class StackOperator<T>(FlatOperator<T>[] parts)
    : FlatOperator<T>(parts[0].InputShape, [parts.Sum(part => part.Rows)], parts.Select(part => part.Traits).Aggregate((a, b) => a.With(b)))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] block = new T[parts.Max(part => part.Rows)];
    private readonly T[] adjoint = new T[parts[0].Columns];

    public static FlatOperator<T> Of(FlatOperator<T>[] parts) => parts.Length == 1 ? parts[0] : new StackOperator<T>(parts);

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        Span<T> sum = output.AsSpan(0, CountOut(use));
        sum.Clear();
        int start = 0;
        foreach (FlatOperator<T> part in parts)
        {
            if (use.Has(Use.Transposed))
            {
                Array.Copy(input, start, block, 0, part.Rows);
                part.Apply(block, adjoint, use, team);
                TensorPrimitives.Add(sum, adjoint, sum);
            }
            else
            {
                part.Apply(input, block, use, team);
                Array.Copy(block, 0, output, start, part.Rows);
            }

            start += part.Rows;
        }
    }
}
