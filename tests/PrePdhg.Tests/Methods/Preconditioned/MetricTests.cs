using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Methods.Dense;
using static PrePdhg.Tests.Methods.DualSteps;
using static PrePdhg.Tests.Methods.Proxes;

namespace PrePdhg.Tests.Methods;

/// <summary>The metrics of Liu, Xu and Yin, iterate by iterate, and their condition (3.5).</summary>
public sealed class MetricTests
{
    private const int Side = 4, Points = Side * Side, Rays = 10;
    private const double Tau = 0.3;

    private static readonly double[,] D = Differences(Side, Side), R =
        Table(Rays, Points, (i, j) => Math.Abs(Math.Sin((i * 7.0) + (j * j)))), Both = Above(R, D);
    private static readonly double[] Data = R * Noise(1, Points, 0, 4);
    private static readonly Term Misfit = Operator(R) >> SquaredL2.Around(Data), Variation = Gradient2D >> L1;
    private static readonly Problem Image = Problem.Over(Side, Side);
    private static readonly Metric TwoSweeps = Metric.Gram(Inner.Sweeps(2));
    private static readonly Prox Nothing = (v, _) => v;

    [Theory]
    [InlineData(null)]
    [InlineData(0.01)]
    public void PlainPdhgIsIteration32(double? sigma)
    {
        var stepper = new Stepper(Image.F(L1).G(Misfit).By(Method.Pdhg(Tau, sigma)));
        Assert.InRange(stepper.SquaredNorm() / LargestEigenvalue(R * R.T), 1 - 1e-12, 1.03);
        DualRule dual = Explicit(Filled(Rays, 1 / sigma ?? Tau * stepper.SquaredNorm()), SquareConjugate(1, Data));
        AssertFollows(stepper, R, Absolute(1, new double[Points]), Filled(Points, 1 / Tau), dual);
    }

    [Fact]
    public void PlainPdhgGivesAStackOneStep() => AssertFollows(
        new(Image.G(Misfit).G(Variation).By(Method.Pdhg(Tau, 0.02))),
        Both,
        Nothing,
        Filled(Points, 1 / Tau),
        CtStep(Filled(Rays, 50), Explicit(Filled(D.Rows, 50), AbsoluteConjugate(1))));

    [Fact]
    public void DiagonalPdhgUsesAbsoluteSums() => AssertFollows(
        new(Image.G(Misfit).G(Variation).By(Method.DiagonalPdhg)),
        Both,
        Nothing,
        AbsoluteRowSums(Both.T),
        CtStep(AbsoluteRowSums(R), Explicit(Filled(D.Rows, 2), AbsoluteConjugate(1))));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ScalarAndGramBlocksAreMetrics45(bool declaresM1)
    {
        Problem problem = Image.G(Misfit, Metric.Scalar).G(Variation, TwoSweeps);
        var stepper = new Stepper((declaresM1 ? problem.M1(2 / Tau * Metric.Identity) : problem).By(Method.IPrePdhg(Tau)));
        AssertFollows(
            stepper,
            Both,
            Nothing,
            Filled(Points, 2 / Tau),
            CtStep(Filled(Rays, Tau * stepper.SquaredNorm()), SweptGradient(Tau)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void DiagonalAndGramBlocksAreMetrics46(bool declaresM1)
    {
        double[] m1 = AbsoluteRowSums(R.T) + Filled(Points, 1 / Tau);
        Problem problem = Image.G(Misfit, Metric.Diagonal).G(Variation, TwoSweeps);
        problem = (declaresM1 ? problem.M1(Metric.Fixed(Shaped(m1, Side, Side))) : problem).By(Method.IPrePdhg(Tau));
        AssertFollows(new(problem), Both, Nothing, m1, CtStep(AbsoluteRowSums(R), SweptGradient(Tau)));
        Assert.Empty(problem.After(0).Warnings);
    }

    [Fact]
    public void AScaledBlockTakesLessOfM1() => AssertFollows(
        new(Image.G(Misfit, 4 * Metric.Diagonal).G(Variation, 2 * TwoSweeps).By(Method.IPrePdhg(Tau))),
        Both,
        Nothing,
        (AbsoluteRowSums(R.T) / 4) + Filled(Points, 0.5 / Tau),
        CtStep(4 * AbsoluteRowSums(R), SweptGradient(2 * Tau)));

    [Fact]
    public void TakesYourOwnDiagonals()
    {
        (double[] m1, double[] m2) = (Noise(2, Points, 9, 12), Noise(3, Rays, 9, 12));
        Problem problem = Image.G(Misfit, Metric.Fixed(m2)).M1(Metric.Fixed(Shaped(m1, Side, Side)));
        AssertFollows(new(problem), R, Nothing, m1, Explicit(m2, SquareConjugate(1, Data)));
    }

    [Fact]
    public void FindsTheLeastM1ForYourOwnM2()
    {
        double[] m2 = Noise(3, Rays, 1, 5), z = Noise(4, Rays);
        double[] step = -Image.G(Misfit, Metric.Fixed(m2)).After(1, Start.At([0], [z])).Variables.Flat() / (R.T * z);
        Assert.All(step, tau => Assert.InRange(tau * LargestEigenvalue(R.T * Diagonal(1 / m2) * R), 0.97, 1));
    }

    [Theory]
    [InlineData(1.001, true)]
    [InlineData(0.99, false)]
    public void ChecksCondition35(double room, bool holds)
    {
        (double[] m1, double[] m2) = (Noise(2, Points, 1, 5), Noise(3, Rays, 1, 5));
        double[,] root = Diagonal(Array.ConvertAll(1 / m1, Math.Sqrt));
        double need = LargestEigenvalue(root * R.T * Diagonal(1 / m2) * R * root);
        Problem problem = Image.G(Misfit, Metric.Fixed(m2)).M1(room * need * Metric.Fixed(Shaped(m1, Side, Side)));
        if (holds) Assert.Empty(problem.After(0).Warnings);
        else Assert.Contains("by a factor of 1.01", problem.Refusal());
    }

    [Fact]
    public void ChecksCondition35ForAGramBlock()
    {
        Problem Stack(double m1) =>
            Image.G(Misfit, Metric.Scalar).G(Variation, TwoSweeps).M1(m1 * Metric.Identity).By(Method.IPrePdhg(Tau));
        Assert.Empty(Stack(2 / Tau).After(0).Warnings);
        Assert.Contains("convergence condition", Stack(0.5 / Tau).Refusal());

        // DᵀM2⁻¹D is 1/τ times the projection that removes the mean, so this M1 is too small, though not for τ‖D‖²I.
        double[,] projection = Table(Points, Points, (i, j) => (i == j ? 1 : 0) - (1.0 / Points));
        Assert.True(LargestEigenvalue(projection + (1 / LargestEigenvalue(R * R.T) * (R.T * R))) > 1.03);
        Assert.Contains(
            Stack(1.02 / Tau).After(0).Warnings, warning => warning.Contains("could not be confirmed", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(30)]
    public void FitsTheMetricsThatAreLeftOutToYourM1(double m1)
    {
        Problem problem = Image.G(Misfit).G(Variation).G(2 * Identity >> L1);
        Solution<double> solution = problem.M1(m1 * Metric.Identity).Solved(1e-5);
        Assert.Empty(solution.Warnings);
        Assert.Equal(1, solution.Objective / problem.Solved().Objective, 1e-4);
    }

    [Fact]
    public void AnEmptyRowStillClosesTheGap()
    {
        Problem problem = Problem.Over(2)
            .F(SquaredL2)
            .G(Operator(new double[,] { { 1, 0 }, { 0, 0 } }) >> SquaredL2.Around(Vector(2, i => 1 + (4 * i))));
        foreach (Problem each in new[] { problem.By(Method.DiagonalPdhg), problem.By(Method.IPrePdhg(1)) })
        {
            Solution<double> solution = each.Solved(1e-12);
            AssertClose([0.5, 0], solution.Variables.Flat(), 1e-5);
            Assert.Equal(12.75, solution.Bound, 1e-9);
        }
    }

    private static DualRule SweptGradient(double tau) => Swept(tau * (D * D.T), GradientColours(Side, Side), AbsoluteConjugate(1), 2);

    private static DualRule CtStep(double[] rayMetric, DualRule gradient) =>
        Stacked(Rays, Explicit(rayMetric, SquareConjugate(1, Data)), gradient);
}
