using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Methods.Dense;
using static PrePdhg.Tests.Methods.DualSteps;
using static PrePdhg.Tests.Methods.Proxes;

namespace PrePdhg.Tests.Methods;

/// <summary>Algorithm 3.1 of Liu, Xu and Yin with each inner solver, iterate by iterate.</summary>
public sealed class InnerSolverTests
{
    private const int Height = 5, Width = 6, Points = Height * Width;
    private const double Tau = 0.3;

    private static readonly double[,] D = Differences(Height, Width), Gram = Tau * (D * D.T);
    private static readonly double[] Image = Noise(1, Points, 0, 4), M1 = Filled(Points, 1 / Tau);
    private static readonly Problem Fit = Problem.Over(Height, Width).F(2 * SquaredL2.Around(Shaped(Image, Height, Width)));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void SweepsTheGradientInFourColours(int sweeps) => AssertFollows(
        new(Fit.G(Gradient2D >> L1).By(Method.IPrePdhg(Tau, sweeps))),
        D,
        Square(2, Image),
        M1,
        Swept(Gram, GradientColours(Height, Width), AbsoluteConjugate(1), sweeps));

    [Fact]
    public void SweepsToATolerance() =>
        Check(
            Gradient2D >> L1,
            Metric.Gram(Inner.Sweeps(50).Until(1e-2)),
            D,
            Swept(Gram, GradientColours(Height, Width), AbsoluteConjugate(1), 50, 1e-2));

    [Fact]
    public void SweepsWithTheta() => Check(
        Gradient2D >> L1,
        Metric.Gram(Inner.Sweeps(2)) + (0.4 * Metric.Identity),
        D,
        Swept(Gram + (0.4 * Eye(D.Rows)), GradientColours(Height, Width), AbsoluteConjugate(1), 2));

    [Theory]
    [InlineData(0)]
    [InlineData(0.4)]
    public void SweepsWeightsWithZeros(double theta)
    {
        double[] weights = Array.ConvertAll(Noise(2, D.Rows), weight => weight < -0.5 ? 0 : 1 + weight);
        double[,] a = Diagonal(weights) * D;
        Metric gram = Metric.Gram(Inner.Sweeps(2));
        Problem problem =
            Fit.G(Gradient2D >> Weights(Shaped(weights, 2, Height, Width)) >> L1, theta == 0 ? gram : gram + (theta * Metric.Identity));
        DualRule dual = Swept((Tau * (a * a.T)) + (theta * Eye(a.Rows)), GradientColours(Height, Width), AbsoluteConjugate(1), 2);
        AssertFollows(new(problem.By(Method.IPrePdhg(Tau))), a, Square(2, Image), M1, dual, foldedWeights: theta == 0 ? weights : null);
    }

    [Fact]
    public void SweepsGroupsByParity()
    {
        IEnumerable<int[]> groups =
            ByColour(Points, point => (point % Width % 2 * 2) + (point / Width % 2)).Select(point => new[] { point[0], Points + point[0] });
        Check(Gradient2D >> L21, Metric.Gram(Inner.Sweeps(2)), D, Swept(Gram, groups, (v, _) => Discs(v), 2));
    }

    [Fact]
    public void SweepsTheDivergenceInRedAndBlack()
    {
        double[,] divergence = -1 * D.T;
        double[] source = divergence * Noise(3, D.Rows);
        Problem transport = Problem.Over(2, Height, Width)
            .F(L21)
            .Constraint(Divergence2D, Shaped(source, Height, Width))
            .By(Method.IPrePdhg(Tau));
        DualRule dual = Swept(
            Tau * (divergence * divergence.T),
            ByColour(Points, point => ((point / Width) + (point % Width)) % 2),
            PointConjugate(source),
            2);
        AssertFollows(new(transport), divergence, (v, steps) => v - Discs(v, steps[0]), Filled(D.Rows, 1 / Tau), dual);
    }

    [Fact]
    public void SweepsAStencilOfThreeTapsInThreeColours()
    {
        double[,] a = Table(Points, Points, (i, j) =>
            i % Width is 0 or Width - 1 ? 0 : (j - i) switch { -1 => 1, 0 => -2, 1 => 0.5, _ => 0 });
        Check(
            Stencil((0, -1, 1), (0, 0, -2), (0, 1, 0.5)) >> L1,
            Metric.Gram(Inner.Sweeps(2)),
            a,
            Swept(Tau * (a * a.T), ByColour(Points, row => row % Width % 3), AbsoluteConjugate(1), 2));
    }

    [Theory]
    [InlineData(1, 0, -1)]
    [InlineData(1, 0.4, 1e-3)]
    [InlineData(0.06, 0, -1)]
    [InlineData(0.06, 0.4, 1e-3)]
    public void SweepsTheRowsOfAMatrix(double density, double theta, double tolerance)
    {
        double[,] a = NoiseMatrix(4, 20, Points, density);
        int count = tolerance > 0 ? 40 : 2;
        Metric gram = Metric.Gram(tolerance > 0 ? Inner.Sweeps(count).Until(tolerance) : Inner.Sweeps(count));
        DualRule dual = Swept((Tau * (a * a.T)) + (theta * Eye(20)), GreedyColours(a), AbsoluteConjugate(1), count, tolerance);
        Check((density < 1 ? SparseOperator(a) : Operator(a)) >> L1, theta == 0 ? gram : gram + (theta * Metric.Identity), a, dual);
    }

    [Theory]
    [InlineData(false, 3, -1)]
    [InlineData(false, 200, 1e-2)]
    [InlineData(true, 30, -1)]
    [InlineData(true, 200, 1e-4)]
    public void TakesGradientSteps(bool accelerated, int count, double tolerance)
    {
        Inner inner = accelerated ? Inner.Fista(count) : Inner.ProximalGradient(count);
        Metric metric = Metric.Gram(tolerance > 0 ? inner.Until(tolerance) : inner);
        Check(Gradient2D >> L21, metric, D, Descended(Gram, 1 / (8 * Tau), (v, _) => Discs(v), accelerated, count, tolerance));

        double[,] a = NoiseMatrix(5, 8, Points);
        var stepper = new Stepper(Fit.G(Operator(a) >> L1, metric + (0.4 * Metric.Identity)).By(Method.IPrePdhg(Tau)));
        double gamma = 1 / ((Tau * stepper.SquaredNorm()) + 0.4);
        AssertFollows(
            stepper,
            a,
            Square(2, Image),
            M1,
            Descended((Tau * (a * a.T)) + (0.4 * Eye(8)), gamma, AbsoluteConjugate(1), accelerated, count, tolerance));
    }

    [Fact]
    public void SolvesALinearDualStepExactly()
    {
        (double[,] a, double[] b) = (NoiseMatrix(6, 8, Points), Noise(7, 8));
        Metric exact = Metric.Gram(Inner.Exact);
        Check(Operator(a) >> (3 * SquaredL2.Around(b)), exact, a, Solved(Tau * (a * a.T), 3, b));
        Check(Operator(a) >> EqualTo(b), exact, a, Solved(Tau * (a * a.T), double.PositiveInfinity, b));
        Check(Gradient2D >> (3 * SquaredL2), exact + (0.4 * Metric.Identity), D, Solved(Gram + (0.4 * Eye(D.Rows)), 3, new double[D.Rows]));
    }

    [Fact]
    public void EveryInnerSolverTendsToTheExactStep()
    {
        (double[,] a, double[] b) = (NoiseMatrix(6, 8, Points), Noise(7, 8));
        foreach (Inner inner in new[] { Inner.Sweeps(5000), Inner.ProximalGradient(5000), Inner.Fista(5000) })
        {
            Check(Operator(a) >> (3 * SquaredL2.Around(b)), Metric.Gram(inner.Until(1e-13)), a, Solved(Tau * (a * a.T), 3, b));
        }
    }

    [Fact]
    public void NamesAnInnerSolverThatFits()
    {
        Assert.Contains("Inner.Sweeps", Fit.G(Gradient2D >> L1, Metric.Gram(Inner.Exact)).Refusal());
        Assert.Contains("Inner.Fista", Fit.G(Gradient2D >> L2, Metric.Gram(Inner.Sweeps(2))).Refusal());
    }

    private static void Check(Term term, Metric metric, double[,] a, DualRule dual) =>
        AssertFollows(new(Fit.G(term, metric).By(Method.IPrePdhg(Tau))), a, Square(2, Image), M1, dual);
}
