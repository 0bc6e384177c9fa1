using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Blocks.Functions;

/// <summary>Its slopes are the simplex, on which its conjugate is the negative entropy.</summary>
internal sealed class LogSumExpFunction<T>(FunctionData<T> data)
    : GroupwiseFunction<T>(data, Groups.AlongFirstAxis(data.Count, data.GroupSize))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostNewtonSteps = 100;

    /// <summary>Below this logarithm, ω is its exponential to rounding.</summary>
    private const double Faint = -40;

    private readonly double[] shares = new double[data.GroupSize];

    public override Typical Typical => new(1, Weights.Average() / shares.Length, 0);

    public override IEnumerable<ConicPart> ConicParts(double weight) => PartsOf(ConicKind.LogSumExp, weight);

    public override IExpansion CreateExpansion(double weight) => new Softmax(shares.Length, Array.ConvertAll(Weights, own => weight * own));

    protected override double Rate(T[] direction) => Sum((group, weight) => weight * TensorPrimitives.Max<double>(group), direction, 1);

    protected override double Value(Span<double> y)
    {
        int top = TensorPrimitives.IndexOfMax<double>(y);
        double others = 0;
        for (int k = 0; k < y.Length; k++) others += k == top ? 0 : Math.Exp(y[k] - y[top]);
        return y[top] + Math.Log(1 + others);
    }

    // Each entry gives way by ω(yₖ − level), and those sum to the step. From a level that is too low, Newton's method only rises.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Prox(Span<double> y, double step)
    {
        if (!(step > 0)) return;

        double top = TensorPrimitives.Max<double>(y);
        double level = Value(y) - top - step - Math.Log(step);
        double sum = 0;
        for (int round = 0; round < MostNewtonSteps; round++)
        {
            (sum, double rate) = (0, 0);
            for (int k = 0; k < y.Length; k++)
            {
                shares[k] = Omega(y[k] - top - level);
                sum += shares[k];
                rate += shares[k] / (1 + shares[k]);
            }

            double rise = (sum - step) / rate;
            if (!(rise > 4 * Limits.DoubleEpsilon * (1 + Math.Abs(level)))) break;
            level += rise;
        }

        TensorPrimitives.MultiplyAdd(shares, -step / sum, y, y);
    }

    protected override void ProjectOnDomain(Span<double> y)
    {
    }

    protected override void ProjectOnSlopes(Span<double> u, double weight)
    {
        if (Gauge(u, weight) == 0) return;

        u.CopyTo(shares);
        L1Balls<double>.ProjectOnSimplex(shares, shares, weight);
        shares.CopyTo(u);
    }

    protected override double ConjugateValue(Span<double> u, double weight)
    {
        double sum = 0;
        foreach (double share in u) sum += share > 0 ? share * Math.Log(share / weight) : 0;
        return sum;
    }

    protected override double Gauge(Span<double> u, double weight)
    {
        double miss = Math.Max(Math.Abs(TensorPrimitives.Sum<double>(u) - weight), -TensorPrimitives.Min<double>(u));
        return IsRounding(miss, weight) ? 0 : double.PositiveInfinity;
    }

    // Wright's function: the root of ω + log ω = level, by Halley's steps from a start that is right to a few tenths.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Omega(double level)
    {
        if (level < Faint) return Math.Exp(level);

        double soft = level > -Faint ? level : level < -20 ? Math.Exp(level) : Math.Log(1 + Math.Exp(level));
        double omega = soft * (1 - (Math.Log(1 + soft) / (2 + soft)));
        for (int step = 0; step < 2; step++)
        {
            double change = (level - omega - Math.Log(omega)) / (1 + omega);
            omega *= 1 + (change / (1 - (change / (2 * (1 + omega)))));
        }

        return omega;
    }
}

internal sealed class LogSumExpHalf : LogSumExpBlock, IFunctionHalf
{
    public WholeFunction<T> Create<T>(FunctionData<T> data)
        where T : unmanaged, IFloatingPointIeee754<T> => new LogSumExpFunction<T>(data);
}
