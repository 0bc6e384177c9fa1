namespace PrePdhg.Generators.Tests;

/// <summary>p · max(y, 0), with its interface implemented explicitly. To the declarations under test it lies in another assembly.</summary>
public readonly struct Ramp : IPointwiseFunction
{
    static T IPointwiseFunction.Value<T>(T y, T parameter) => parameter * T.Max(y, 0);

    static T IPointwiseFunction.Prox<T>(T y, T step, T parameter) => y - T.Min(T.Max(y, 0), step * parameter);
}

/// <summary>½‖y‖², as a function of a whole array.</summary>
public sealed class HalfSquares : IWholeArrayFunction
{
    public double Value(ReadOnlySpan<double> y) => y.ToArray().Sum(entry => entry * entry) / 2;

    public void Prox(ReadOnlySpan<double> y, double step, Span<double> result)
    {
        for (int i = 0; i < y.Length; i++) result[i] = y[i] / (1 + step);
    }
}

/// <summary>Running sums over all entries.</summary>
public sealed class RunningSum(nint[] shape) : IMatrixFreeOperator
{
    public ReadOnlySpan<nint> InputLengths => shape;

    public ReadOnlySpan<nint> OutputLengths => shape;

    public void Apply(ReadOnlySpan<double> x, Span<double> y)
    {
        for (int i = 0; i < x.Length; i++) y[i] = (x[i] / x.Length) + (i > 0 ? y[i - 1] : 0);
    }

    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> x)
    {
        for (int i = y.Length - 1; i >= 0; i--) x[i] = (y[i] / y.Length) + (i + 1 < y.Length ? x[i + 1] : 0);
    }
}

/// <summary>The metric 2I.</summary>
public sealed class Halving : IMetricSolver
{
    public void Solve(ReadOnlySpan<double> residual, Span<double> result)
    {
        for (int i = 0; i < residual.Length; i++) result[i] = residual[i] / 2;
    }
}

/// <summary>Blocks whose source the generator cannot see.</summary>
public static class Foreign
{
    public static ConvexFunction Norm => Functions.L1;

    public static Method Method => Method.Pdhg(0.3);
}
