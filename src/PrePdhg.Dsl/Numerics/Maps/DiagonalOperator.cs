using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Maps;

/// <summary>Multiplies each entry by a weight. The weights repeat if they are fewer.</summary>
internal sealed class DiagonalOperator<T>(int[] shape, T[] weights)
    : FlatOperator<T>(shape, shape, new(GridRank: weights.Length == 1 ? 0 : -1))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Fewer weights are repeated beforehand, since a product would spend its time starting over.</summary>
    private const int ShortestPeriod = 256;

    /// <summary>One for all entries, or one for each.</summary>
    public T[] Weights => weights.Length == 1 || weights.Length == Rows ? weights : Each.Of(Rows, i => weights[i % weights.Length]);

    public override double? KnownNorm => Math.Abs(double.CreateTruncating(TensorPrimitives.MaxMagnitude<T>(weights)));

    public override double Bytes => (double)weights.Length * Unsafe.SizeOf<T>();

    private T[] Sizes => field ??= TensorPrimitives.IsNegativeAny<T>(weights) ? Array.ConvertAll(weights, T.Abs) : weights;

    public static DiagonalOperator<T> Of(int[] shape, DataArray weights)
    {
        int period = 1;
        for (int axis = shape.Length - 1; axis >= 0 && (period < ShortestPeriod || period % weights.Count != 0); axis--)
        {
            period *= shape[axis];
        }

        return new(shape, weights.ToArray<T>(period));
    }

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        T[] factors = use.Has(Use.Absolute) ? Sizes : weights;
        if (factors.Length == 1) TensorPrimitives.Multiply(input.AsSpan(0, Rows), factors[0], output);
        for (int start = 0; start < Rows && factors.Length > 1; start += factors.Length)
        {
            TensorPrimitives.Multiply<T>(input.AsSpan(start, factors.Length), factors, output.AsSpan(start));
        }
    }

    public override FlatOperator<T>[]? ByItem(int count)
    {
        int length = Rows / count / 2;
        int[] itemShape = [2, length];
        if (length % weights.Length == 0) return [.. Enumerable.Repeat(new DiagonalOperator<T>(itemShape, weights), count)];

        // Both parts of a complex number have one weight.
        T[] WeightsOf(int item) => Each.Of(length, i => weights[((item * length) + i) % weights.Length]);
        return Each.Of<FlatOperator<T>>(count, item => new DiagonalOperator<T>(itemShape, WeightsOf(item)));
    }

    public override int[] Link(int[] inputs, Use use, Links links) =>
        [.. inputs.Select((label, i) => T.IsZero(weights[i % weights.Length]) ? Links.None : label)];
}
