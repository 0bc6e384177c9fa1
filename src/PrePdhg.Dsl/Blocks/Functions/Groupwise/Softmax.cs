using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics;

namespace PrePdhg.Blocks.Functions;

/// <summary>The expansion of weighted log-sum-exps along the first axis. A group with shares p has the Hessian diag p − ppᵀ.</summary>
/// <param name="size">That of a group.</param>
/// <param name="weights">One for each group.</param>
internal sealed class Softmax(int size, double[] weights) : IExpansion
{
    private readonly double[] shares = new double[size * weights.Length];
    private readonly double[] tops = new double[weights.Length];
    private readonly double[] sums = new double[weights.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ExpandAt(Span<double> y, Span<double> gradient)
    {
        Line(y, 0).CopyTo(tops);
        for (int k = 1; k < size; k++) TensorPrimitives.MaxNumber<double>(tops, Line(y, k), tops);
        for (int k = 0; k < size; k++) TensorPrimitives.Subtract<double>(Line(y, k), tops, Line(shares, k));
        TensorPrimitives.Exp<double>(shares, shares);

        Array.Clear(sums);
        for (int k = 0; k < size; k++) TensorPrimitives.Add<double>(sums, Line(shares, k), sums);
        for (int k = 0; k < size; k++)
        {
            TensorPrimitives.Divide<double>(Line(shares, k), sums, Line(shares, k));
            TensorPrimitives.MultiplyAdd<double>(Line(shares, k), weights, Line(gradient, k), Line(gradient, k));
        }

        TensorPrimitives.Log<double>(sums, sums);
        TensorPrimitives.AddMultiply<double>(sums, tops, weights, sums);
        return CarefulSum.Of(sums).Value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddCurvature(Span<double> direction, Span<double> result)
    {
        Array.Clear(sums);
        for (int k = 0; k < size; k++) TensorPrimitives.MultiplyAdd<double>(Line(shares, k), Line(direction, k), sums, sums);
        for (int k = 0; k < size; k++)
        {
            TensorPrimitives.Subtract<double>(Line(direction, k), sums, tops);
            TensorPrimitives.Multiply<double>(tops, weights, tops);
            TensorPrimitives.MultiplyAdd<double>(Line(shares, k), tops, Line(result, k), Line(result, k));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRootOfCurvature(Span<double> direction, Span<double> result)
    {
        Array.Clear(sums);
        for (int k = 0; k < size; k++)
        {
            TensorPrimitives.Multiply<double>(Line(shares, k), weights, tops);
            TensorPrimitives.Sqrt<double>(tops, tops);
            TensorPrimitives.MultiplyAdd<double>(tops, Line(direction, k), sums, sums);
            TensorPrimitives.MultiplyAdd<double>(tops, Line(direction, k), Line(result, k), Line(result, k));
        }

        TensorPrimitives.Negate<double>(sums, sums);
        for (int k = 0; k < size; k++) TensorPrimitives.MultiplyAdd<double>(Line(shares, k), sums, Line(result, k), Line(result, k));
    }

    private Span<double> Line(Span<double> array, int k) => array.Slice(k * weights.Length, weights.Length);
}
