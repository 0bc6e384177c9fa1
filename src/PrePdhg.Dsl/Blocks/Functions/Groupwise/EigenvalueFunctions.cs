using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Blocks.Functions;

/// <summary>
/// A function of the eigenvalues of the symmetric matrices on the last two axes. It is infinite at any other matrix,
/// so only the symmetric part of a slope matters.
/// </summary>
internal abstract class EigenvalueFunction<T>(FunctionData<T> data)
    : GroupwiseFunction<T>(data, Groups.Consecutive(data.Count, OrderOf(data) * OrderOf(data)))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    protected SymmetricPart Part { get; } = new(OrderOf(data));

    /// <summary>The error of an eigenvalue, as a share of the largest.</summary>
    protected double Blur { get; } = 4 * Math.Sqrt(OrderOf(data)) * data.Epsilon;

    protected static double LargestSize(ReadOnlySpan<double> values) => Math.Abs(TensorPrimitives.MaxMagnitude(values));

    /// <summary>Gives the symmetric part these eigenvalues, and drops the rest.</summary>
    protected void Replace(Span<double> y, Func<double, double> change)
    {
        Part.EigenvaluesOf(y);
        Part.Compose(change, y);
    }

    /// <summary>Lowers the eigenvalues of the symmetric part to a ceiling, and keeps the rest.</summary>
    protected void Lower(Span<double> u, double ceiling)
    {
        double[] excess = new double[u.Length];
        Part.EigenvaluesOf(u);
        Part.Compose(value => Math.Max(value - ceiling, 0), excess);
        TensorPrimitives.Subtract<double>(u, excess, u);
    }

    private static int OrderOf(FunctionData<T> data) => data.Shape is [.., int rows, int columns] && rows == columns
        ? rows
        : throw new ArgumentException(
            $"{data.Atom.Node.Name} needs square matrices on the last two axes, but gets an array of shape {Text.Of(data.Shape)}.");
}

internal sealed class SemidefiniteFunction<T>(FunctionData<T> data) : EigenvalueFunction<T>(data)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override Typical Typical => new(0, 0, 0);

    protected override double Value(Span<double> y) => 0;

    protected override void Prox(Span<double> y, double step) => Replace(y, value => Math.Max(value, 0));

    protected override void ProjectOnDomain(Span<double> y)
    {
        ReadOnlySpan<double> values = Part.EigenvaluesOf(y);
        if (TensorPrimitives.Min(values) < -Blur * LargestSize(values)) Prox(y, step: 0);
        else Part.CopyTo(y);
    }

    protected override void ProjectOnSlopes(Span<double> u, double weight)
    {
        if (Gauge(u, weight) > 0) Lower(u, ceiling: 0);
    }

    protected override double ConjugateValue(Span<double> u, double weight) => 0;

    protected override double Gauge(Span<double> u, double weight) =>
        TensorPrimitives.Max(Part.EigenvaluesOf(u)) <= Blur * Sums.Norm<double>(u) ? 0 : double.PositiveInfinity;
}

internal sealed class LogDetFunction<T>(FunctionData<T> data) : EigenvalueFunction<T>(data)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override Typical Typical => new(1 / Math.Sqrt(Part.Order), Weights.Average() / Math.Sqrt(Part.Order), 0);

    protected override double Value(Span<double> y) => -SumOfLogs(Part.EigenvaluesOf(y), sign: 1);

    protected override void Prox(Span<double> y, double step) => Replace(y, value =>
    {
        // The two forms are equal; each avoids cancellation on its side.
        double root = Math.Sqrt((value * value) + (4 * step));
        return value < 0 ? 2 * step / (root - value) : (value + root) / 2;
    });

    protected override void ProjectOnDomain(Span<double> y)
    {
        ReadOnlySpan<double> values = Part.EigenvaluesOf(y);
        double least = LeastOf(values);
        if (TensorPrimitives.Min(values) <= 0) Replace(y, value => Math.Max(value, least));
        else Part.CopyTo(y);
    }

    protected override void ProjectOnSlopes(Span<double> u, double weight)
    {
        if (Gauge(u, weight) > 0) Lower(u, ceiling: -LeastOf(Part.EigenvaluesOf(u)));
    }

    protected override double ConjugateValue(Span<double> u, double weight) => weight > 0
        ? weight * ((Part.Order * (Math.Log(weight) - 1)) - SumOfLogs(Part.EigenvaluesOf(u), sign: -1))
        : 0;

    protected override double Gauge(Span<double> u, double weight)
    {
        double largest = TensorPrimitives.Max(Part.EigenvaluesOf(u));
        return largest < 0 || (weight == 0 && largest <= Blur * Sums.Norm<double>(u)) ? 0 : double.PositiveInfinity;
    }

    // The domain lacks its edge, so a projection lands as far inside as rounding can tell.
    private double LeastOf(ReadOnlySpan<double> values) => Math.Max(Blur * LargestSize(values), Precision.Of<T>().Tiny);

    private double SumOfLogs(ReadOnlySpan<double> values, int sign)
    {
        double sum = 0;
        foreach (double value in values) sum += Math.Log(sign * value > 0 ? sign * value : LeastOf(values));
        return sum;
    }
}

internal sealed class SemidefiniteConeHalf : SemidefiniteConeBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> => new SemidefiniteFunction<T>(data);
}

internal sealed class NegativeLogDetHalf : NegativeLogDetBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> => new LogDetFunction<T>(data);
}
