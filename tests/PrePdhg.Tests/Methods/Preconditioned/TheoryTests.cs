using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Methods.Dense;
using static PrePdhg.Tests.Methods.DualSteps;
using static PrePdhg.Tests.Methods.Proxes;

namespace PrePdhg.Tests.Methods;

/// <summary>What Liu, Xu and Yin prove of their methods.</summary>
public sealed class TheoryTests
{
    private const int Side = 4, Points = Side * Side;
    private const double Tau = 0.3, Mu = 2;

    private static readonly double[,] D = Differences(Side, Side);
    private static readonly double[] Image = Noise(1, Points, 0, 4);
    private static readonly Problem Fit = Problem.Over(Side, Side)
        .F(Mu * SquaredL2.Around(Shaped(Image, Side, Side))), Rof = Fit.G(Gradient2D >> L1);

    [Fact]
    public void PreconditionedAdmmIsAlgorithm32()
    {
        var stepper = new Stepper(Rof.By(Method.IPreAdmm(Tau)));
        DualRule dual = Swept(Tau * (D * D.T), GradientColours(Side, Side), AbsoluteConjugate(1), 2);
        (double[] z, double[] y, double[] u) = (stepper.Z, stepper["y"], stepper["u"]);
        for (int k = 0; k < 12; k++)
        {
            z = dual(z, Tau * (D * (u - (D.T * z) - y)));
            y = SquareConjugate(Mu, Image).At(u - (D.T * z), 1 / Tau);
            u = u - (D.T * z) - y;
            stepper.Step();
            AssertClose([.. z, .. y, .. u], [.. stepper.Z, .. stepper["y"], .. stepper["u"]]);
        }
    }

    [Fact]
    public void Proposition36MapsAlgorithm31ToAlgorithm32()
    {
        double[,] r = NoiseMatrix(2, 6, Points), a = Above(r, D);
        double[] m1 = AbsoluteRowSums(r.T) + Filled(Points, 1 / Tau);
        Problem problem = Problem.Over(Side, Side)
            .F(L1.Around(Shaped(Image, Side, Side)))
            .G(Operator(r) >> SquaredL2, Metric.Diagonal)
            .G(Gradient2D >> L21);
        Start start = Start.At(Shaped(Noise(3, Points), Side, Side));
        Stepper pdhg = new(problem.By(Method.IPrePdhg(Tau)), start), admm = new(problem.By(Method.IPreAdmm(Tau)), start);
        for (int k = 0; k < 20; k++)
        {
            // Algorithm 3.2 begins with the z-step, so its y and u are one primal step ahead.
            (double[] x, double[] z) = (pdhg.X, pdhg.Z);
            pdhg.Step();
            AssertClose(z, admm.Z);
            AssertClose(m1 * pdhg.X, admm["u"]);
            AssertClose((m1 * x) - (a.T * z) - (m1 * pdhg.X), admm["y"]);
            admm.Step();
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(60)]
    public void TheAveragesMeetBound36(int count)
    {
        const double sigma = 1 / (8 * Tau);
        Problem problem = Rof.By(Method.Pdhg(Tau, sigma));
        Solution<double> solution = problem.Interpret().Solve(new SolveOptions { MaxIterations = count, Tolerance = 0, Average = true });
        (double[] meanX, double[] meanZ, var stepper) = (solution.AverageVariables.Flat(), solution.AverageDuals.Flat(), new Stepper(problem));
        double[] sum = new double[Points + D.Rows];
        for (int k = 0; k < count; k++)
        {
            stepper.Step();
            sum = sum + stepper.X.Concat(stepper.Z).ToArray();
        }

        AssertClose(sum / count, [.. meanX, .. meanZ]);
        double Saddle(double[] x, double[] z) => (Mu / 2 * Dot(x - Image, x - Image)) + Dot(D * x, z);
        (double[], double[]) worst = (Image - (D.T * meanZ / Mu), Array.ConvertAll(D * meanX, entry => (double)Math.Sign(entry)));
        foreach ((double[] x, double[] z) in Enumerable.Range(0, 20)
            .Select(seed => (Noise(seed, Points, 0, 4), Noise(seed + 50, D.Rows)))
            .Append(worst))
        {
            Assert.True(
                Saddle(meanX, z) - Saddle(x, meanZ) <= ((Dot(x, x) / Tau) - (2 * Dot(D * x, z)) + (Dot(z, z) / sigma)) / (2 * count));
        }
    }

    [Fact]
    public void ThePresetMeetsTheConditionsOfTheorem37()
    {
        double tau = Rof.By(Method.ProvenIPrePdhg).After(0).Steps[0];
        Assert.True(C1(tau) > 0);
        Assert.True(
            C1(0.99 * Math.Sqrt(2) / Mu) < 0 && C1(0.25 * Mu / Math.Sqrt(2)) < 0, "The lemma prints τ < μ/√2, but (3.17) needs τ > √2/μ.");
        Assert.True(RelativeError(tau, 11) < 16 * tau && RelativeError(tau, 10) > 16 * tau);
        DualRule dual = Descended((tau * (D * D.T)) + (16 * tau * Eye(D.Rows)), 1 / (24 * tau), AbsoluteConjugate(1), false, 11);
        AssertFollows(new(Rof.By(Method.ProvenIPrePdhg)), D, Square(Mu, Image), Filled(Points, 1 / tau), dual);
    }

    [Fact]
    public void ThePresetDescendsOnLagrangian316()
    {
        Problem problem = Rof.By(Method.ProvenIPrePdhg);
        (double tau, double optimum, var stepper) = (problem.After(0).Steps[0], Rof.Solved(1e-10).Objective, new Stepper(problem));
        double[,] c2 = (tau / 2 * (D * D.T)) + (((16 * tau) - RelativeError(tau, 11)) * Eye(D.Rows));
        (double[] Z, double[] Y, double Value) Advance()
        {
            (double[] z, double[] before) = (stepper.Z, stepper.X);
            stepper.Step();
            double[] y = ((before - stepper.X) / tau) - (D.T * z), miss = (D.T * z) + y;
            return (z, y, (Dot(y, y) / (2 * Mu)) + Dot(y, Image) - Dot(miss, stepper.X) + (tau / 2 * Dot(miss, miss)));
        }

        (double[] Z, double[] Y, double Value) last = Advance();
        for (int k = 0; k < 60; k++)
        {
            (double[] z, double[] y, double value) = Advance();
            Assert.True(
                last.Value - value >= (C1(tau) * Dot(y - last.Y, y - last.Y)) + Dot(z - last.Z, c2 * (z - last.Z)) - 1e-12,
                $"(3.19) fails at {k}.");
            Assert.True(value >= -optimum - 1e-9, $"(3.20) fails at {k}.");
            last = (z, y, value);
        }
    }

    [Fact]
    public void AdmmIsPrePdhgWithTheBestMetric()
    {
        (double[,] a, double[] b) = (NoiseMatrix(4, 5, 9), Noise(5, 5, -3, 3));
        Term misfit = Operator(a) >> SquaredL2.Around(b);
        Stepper pdhg = new(Problem.Over(9).F(0.2 * L1).G(misfit, Metric.Gram(Inner.Exact)).By(Method.IPrePdhg(Tau)));
        Stepper admm = new(Problem.Over(9).F(0.2 * L1).G(misfit).By(Method.Admm(Tau)));
        pdhg.Step();
        for (int k = 0; k < 20; k++)
        {
            admm.Step();
            AssertClose(pdhg.Z, admm.Z);
            pdhg.Step();
            AssertClose(pdhg.X, admm.X);
        }

        Assert.True(Norm(admm.X) > 0.1);
    }

    [Fact]
    public void OneSweepCanCycleWhereTwoConverge()
    {
        double[,] a =
        {
            { 2, 1, -2, -1, -1 },
            { -2, -2, -2, 0, 1 },
            { 0, 0, 1, 2, 2 },
            { 0, -1, -2, 1, 2 },
            { 0, -2, 0, -2, 2 },
            { 1, 1, -1, -1, 2 },
            { 0, -2, 0, 2, -2 },
            { -1, -2, -2, 2, -1 },
        };
        double[] b = [2, 0, 0, 1, 2];
        Problem With(int sweeps) =>
            Problem.Over(5).F(2 * L1.Around(b)).G(Operator(a) >> L1, Metric.Gram(Inner.Sweeps(sweeps))).By(Method.IPrePdhg(1));
        Solution<double> cycling = With(1).After(2000), converging = With(2).Solved();
        Assert.True(cycling.Objective > 10.01);
        Assert.Contains("One sweep", Assert.Single(cycling.Warnings));
        Assert.Equal(10, converging.Objective, 1e-6);
        Assert.Empty(converging.Warnings);
    }

    [Theory]
    [InlineData("Pdhg")]
    [InlineData("DiagonalPdhg")]
    [InlineData("IPrePdhg")]
    [InlineData("Rpdha2")]
    public void AnIterationMakesOneProductEachWayMeasuringIncluded(string name)
    {
        var counted = new Counted(NoiseMatrix(6, 7, Points));
        Method method = name switch { "Pdhg" => Method.Pdhg(Tau), "DiagonalPdhg" => Method.DiagonalPdhg, "IPrePdhg" => Method.IPrePdhg(Tau), _ => Method.Rpdha2(3) };
        Solver<double> solver = Problem.Over(Side, Side)
            .G(MatrixFree(counted) >> SquaredL2.Around(Noise(7, 7)))
            .G(Gradient2D >> L1)
            .By(method)
            .Interpret();
        (int Forward, int Backward) Count(int iterations)
        {
            counted.Products = default;
            solver.Solve(new SolveOptions { MaxIterations = iterations, Tolerance = 0, MeasureEvery = 1 });
            return counted.Products;
        }

        (int forward, int backward) = Count(0);
        Assert.Equal((forward + 50, backward + 50), Count(50));
    }

    private static double C1(double tau) => (tau / 2) - (1 / (tau * Mu * Mu));

    // c(p) of (3.9), for M2 = τDDᵀ + 16τI with eigenvalues from 16τ to 24τ.
    private static double RelativeError(double tau, int steps)
    {
        (double least, double most) = (16 * tau, 24 * tau);
        double gamma = 1 / most, rate = Math.Sqrt(1 - (gamma * ((2 * least) - (gamma * most * most))));
        return ((1 / gamma) + most) / (1 - Math.Pow(rate, steps)) * (Math.Pow(rate, steps) + Math.Pow(rate, steps - 1));
    }

    private sealed class Counted(double[,] a) : IMatrixFreeOperator
    {
        public (int Forward, int Backward) Products { get; set; }

        public ReadOnlySpan<nint> InputLengths => new nint[] { Side, Side };

        public ReadOnlySpan<nint> OutputLengths => new nint[] { a.Rows };

        public void Apply(ReadOnlySpan<double> x, Span<double> y)
        {
            Products = (Products.Forward + 1, Products.Backward);
            (a * x.ToArray()).CopyTo(y);
        }

        public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> x)
        {
            Products = (Products.Forward, Products.Backward + 1);
            (a.T * y.ToArray()).CopyTo(x);
        }
    }
}
