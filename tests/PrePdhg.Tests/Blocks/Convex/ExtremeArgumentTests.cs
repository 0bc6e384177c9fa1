using System.Numerics;
using PrePdhg.CompilerServices;
using PrePdhg.Engines.Probing;
using static PrePdhg.Functions;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Blocks;

/// <summary>Where a textbook formula would cancel or overflow.</summary>
public class ExtremeArgumentTests
{
    private static readonly double[] Sizes = [.. Enumerable.Range(-12, 25).Select(power => (double)(float)Math.Pow(7.3, power))];
    private static readonly double[] Arguments = [0, .. Sizes, .. Times(-1, Sizes)];

    [Fact]
    public void TheLogisticProxIsAccurateInDouble() => CheckLogistic<double>(1e-13);

    [Fact]
    public void TheLogisticProxIsAccurateInSingle() => CheckLogistic<float>(1e-5);

    [Fact]
    public void TheLogisticLossKeepsItsTail() => Assert.All([5.0, 20, 40, 600], y =>
        Close(1, Logistic(1).ValueAt(Shaped([y])) / Enumerable.Range(1, 9).Sum(k => -Math.Pow(-Math.Exp(-y), k) / k), 1e-13));

    [Fact]
    public void ThePoissonProxIsAccurateInSingle()
    {
        var probe = new FunctionProbe<float>(Problem.Over(Arguments.Length).F(Poisson(3)));
        foreach (double step in new[] { 1.0 / 1024, 0.5, 4096 })
        {
            double[] p = probe.Prox(Arguments, step), z = probe.ConjugateProx(Arguments, step);
            for (int i = 0; i < p.Length; i++)
            {
                double y = Arguments[i];
                Close(1, p[i] / Root(q => q - y + (step * (1 - (3 / q))), 0, 1e12), 1e-5, $"prox at {y}");
                Close(Root(u => u - y + (step * 3 / (1 - u)), -1e12, 1), z[i], 1e-5, $"prox of the conjugate at {y}");
            }
        }
    }

    [Theory]
    [InlineData(0.9999)]
    [InlineData(0.99999)]
    public void ThePoissonConjugateIsExactNearItsEdgeInSingle(double slope)
    {
        double u = (float)slope;
        Close(-2 * Math.Log(1 - u), new FunctionProbe<float>(Problem.Over(1).F(Poisson(2))).Conjugate([u], [1]).ValueAt([u]), 1e-5);
    }

    [Fact]
    public void DualsStayWithinTheirSlopesInSingle() => Assert.All([L1, Huber(0.1), Hinge(1), Logistic(1)], function =>
        Assert.All(
            new FunctionProbe<float>(Problem.Over(Arguments.Length).F(function)).ConjugateProx(Arguments, 0.3),
            z => Assert.InRange(z, -1, 1)));

    [Fact]
    public void AFarPointLandsOnTheSimplexInSingle() =>
        Close([0.5, 0.5, 0], new FunctionProbe<float>(Problem.Over(3).F(Simplex())).Prox([1e9, 1e9, -1e9], 1), 1e-7);

    [Fact]
    public void TheGaugeScalesASlopeOntoTheEdgeOfItsDomain() => Assert.All(
        [(L1, 4.0), (Huber(0.3), 4), (L21, 5), (CoupledL21(2), 5), (L2, 5), (MaxNorm, 7), (Poisson(0), 3), (NonNegative, double.PositiveInfinity), (Hinge(1), double.PositiveInfinity)],
        each => Close(each.Item2 / 2, Probes.Of(2 * each.Item1.Around(1), [2]).Conjugate([3, -4], [0, 0]).Gauge, 1e-14));

    // Calls the formula itself: the interpreter would run it in double whatever the solver's precision.
    private static void CheckLogistic<T>(double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        foreach (double step in Sizes.Append(0))
        {
            foreach (double y in Arguments.Concat(new[] { -0.25, -0.5, -0.75 }.Select(share => (double)(float)(share * step))))
            {
                double actual = double.CreateTruncating(LogisticLoss.Prox<Lanes<T>>(y, step, 0).Vector[0]);
                Close(
                    Root(p => p < 0 ? p - (y + step) + (step / (1 + Math.Exp(-p))) : p - y - (step / (1 + Math.Exp(p))), y, y + step),
                    actual,
                    tolerance,
                    $"prox at {y} with step {step}");
            }
        }
    }

    private static double Root(Func<double, double> rising, double low, double high)
    {
        for (int round = 0; round < 200; round++)
        {
            (low, high) = rising((low + high) / 2) > 0 ? (low, (low + high) / 2) : ((low + high) / 2, high);
        }

        return low;
    }
}
