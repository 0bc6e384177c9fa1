using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Methods.Dense;
using static PrePdhg.Tests.Methods.Proxes;

namespace PrePdhg.Tests.Methods;

/// <summary>IPDHA1, IPDHA2, their relaxations, and the classical methods that they generalise.</summary>
public sealed class ImprovedPdhgTests
{
    private const int Height = 6, Width = 7, Points = Height * Width;

    // (1.1) with p = 2: f₁ = ½‖·‖₁, f₂ = ‖· − c‖², g₁(y) = ⟨b, y⟩ + ½‖y‖², and g₂ the indicator of [−1, 1].
    private static readonly double[,] A1 = NoiseMatrix(1, 3, 4), A2 = NoiseMatrix(2, 3, 2), A = Beside(A1, A2);
    private static readonly double[] B = Noise(3, 3, -3, 3), Centre = Noise(4, 2, -3, 3), Image = Noise(5, Points, -1, 2);

    [Theory]
    [InlineData(true, 1, false)]
    [InlineData(false, 1, false)]
    [InlineData(true, 0.6, false)]
    [InlineData(false, 1.5, false)]
    [InlineData(true, 0.6, true)]
    [InlineData(false, 0.6, true)]
    public void RunAsPrintedOnTwoBlocks(bool isFirst, double relaxation, bool hasMatrix)
    {
        const double r = 3, s = 4;
        double[,] d = hasMatrix ? Eye(12) + (0.1 * NoiseMatrix(6, 12, 12)) : Eye(12), gram = s * ((A1 * A1.T) + (A2 * A2.T));
        Method method = relaxation == 1 ? isFirst ? Method.Ipdha1(r, s) : Method.Ipdha2(r, s)
            : hasMatrix ? isFirst ? Method.Rpdha1(r, s, relaxation, Operator(d)) : Method.Rpdha2(r, s, relaxation, Operator(d))
            : isFirst ? Method.Rpdha1(r, s, relaxation) : Method.Rpdha2(r, s, relaxation);
        DualRule first = isFirst ? DualSteps.Solved(gram, 1, B) : DualSteps.Explicit(Filled(3, s), SquareConjugate(1, B));
        DualRule second = isFirst
            ? DualSteps.Swept(gram, DualSteps.ByColour(3, row => row), AbsoluteConjugate(1), 1000, 1e-15)
            : DualSteps.Explicit(Filled(3, s), AbsoluteConjugate(1));
        var stepper = new Stepper(Blocks(isFirst ? Metric.Gram(Inner.Fista(2000).Until(1e-14)) : null).By(method));
        double[] w = new double[12];
        for (int k = 0; k < 15; k++)
        {
            double[] moved = w[..6] + (A.T * (w[6..9] + w[9..]) / r), x =
                [.. Shrink(moved[..4], 0.5 / r), .. Square(2, Centre).At(moved[4..], 1 / r)];
            double[] image = -(A * (isFirst ? x : (2 * x) - w[..6])), bar = [.. x, .. first(w[6..9], image), .. second(w[9..], image)];
            w = w - (relaxation * (d * (w - bar)));
            stepper.Step();
            AssertClose(bar, [.. stepper.X, .. stepper.Z]);
        }
    }

    [Fact]
    public void ReachOneSaddlePointOnTwoBlocks()
    {
        double optimum = Blocks().Solved().Objective;
        Assert.All(
            [Method.Ipdha1(), Method.Ipdha2(), Method.Rpdha1(), Method.Rpdha2()],
            method => Assert.Equal(optimum, Blocks().By(method).Solved(1e-7).Objective, 1e-5));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.6)]
    [InlineData(1)]
    public void ArrowHurwiczAndChambollePockExtrapolateByTheta(double theta) => DualSteps.AssertFollows(
        new(Rof().By(theta == 0 ? Method.ArrowHurwicz(0.5, 0.2) : Method.ChambollePock(0.5, 0.2, theta))),
        Differences(Height, Width),
        Square(2, Image),
        Filled(Points, 2),
        DualSteps.Explicit(Filled(2 * Points, 5), (v, _) => Discs(v)),
        theta);

    [Fact]
    public void Ipdha1CirclesForEverOnABilinearProblem()
    {
        // With r = 2 and s = 1 an iteration keeps 2x² + y² + xy, which is 4 at the start.
        var stepper = new Stepper(Bilinear(Method.Ipdha1(2, 1)), Start.At([1], [1]));
        for (int k = 0; k < 1000; k++)
        {
            stepper.Step();
            (double x, double y) = (stepper.X[0], stepper.Z[0]);
            Assert.Equal(4, (2 * x * x) + (y * y) + (x * y), 1e-9);
        }

        Solution<double> solution = Circle(Method.Ipdha1(2, 1));
        Assert.Equal(SolveStatus.IterationLimit, solution.Status);
        Assert.Contains("circle for ever", solution.Warnings[0]);
    }

    [Fact]
    public void Rpdha1ConvergesThereOnlyWhenUnderRelaxed()
    {
        Assert.All([Method.Rpdha1(2, 1, 0.6), Method.Ipdha2(2, 1), Method.Rpdha2(2, 1)], method =>
        {
            Solution<double> solution = Circle(method);
            Assert.Equal(SolveStatus.Solved, solution.Status);
            AssertClose([0, 0], [.. solution.X, .. solution.Duals[0]], 1e-5);
        });
        Assert.Equal(SolveStatus.NumericalFailure, Circle(Method.Rpdha1(2, 1, 1.5)).Status);
    }

    [Fact]
    public void WarnsOutsideSafeGroundOnly()
    {
        // The modulus of f is 2 and ‖A‖² is just under 8.
        Method[] safe =
        [
            Method.Ipdha1(),
            Method.Ipdha1(2, 1),
            Method.Rpdha1(2, 1),
            Method.Ipdha2(2, 4),
            Method.Rpdha2(2, 4, 1.9),
            Method.ArrowHurwicz(),
            Method.ArrowHurwicz(5, 0.2),
            Method.ChambollePock(),
        ];
        Assert.All(safe, method => Assert.Empty(Rof().By(method).Solved(1e-4).Warnings));
        Method[] doubtful =
        [
            Method.Ipdha1(4, 0.3),
            Method.Rpdha1(2, 1, 1.5),
            Method.ArrowHurwicz(0.1, 1),
            Method.ChambollePock(theta: 0.6),
            Method.Rpdha2(2, 4, 0.6, Identity),
        ];
        Assert.All(doubtful, method => Assert.Contains("Method.Auto", Assert.Single(Rof().By(method).After(0).Warnings)));
        Assert.All(
            [Method.Ipdha1(), Method.Rpdha1(), Method.ArrowHurwicz()], method => Assert.Single(Blocks().By(method).After(0).Warnings));
    }

    [Fact]
    public void RefusesStepsThatBreakTheirCondition()
    {
        Assert.Contains("rs is 0.5 ", Blocks().By(Method.Ipdha1(1, 0.5)).Refusal());
        Assert.Contains("rs/‖A‖²", Rof().By(Method.Ipdha2(2, 3)).Refusal());
        Assert.Contains("tau · sigma · ‖A‖²", Rof().By(Method.Pdhg(1, 1)).Refusal());
        Assert.Contains("below 2", Rof().By(Method.Rpdha2(2, 4, 2)).Refusal());
        Assert.Contains("12 entries", Blocks().By(Method.Rpdha2(3, 4, 1, Operator(NoiseMatrix(1, 5, 12)))).Refusal());
        Assert.Contains("its own metrics", Rof().M1(Metric.Identity).By(Method.Ipdha1(2, 1)).Refusal());
        Assert.Throws<ArgumentOutOfRangeException>(() => Method.ChambollePock(theta: 1.1));
        Assert.Throws<ArgumentOutOfRangeException>(() => Method.Ipdha1(0));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void DeblursAsInSection41(bool hasBox)
    {
        const double lambda = 50, r = 4, s = 2.5;
        double[,] kernel = Table(
            4,
            4,
            (i, j) => Math.Exp(-(Math.Pow(i - 1.5, 2)
                + Math.Pow(j - 1.5, 2))) / 3), blur = Circulant(kernel, Height, Width), d = Differences(Height, Width);
        double[] b = blur * Image, x = new double[Points], v = new double[2 * Points], w = new double[Points];
        Problem problem = Problem.Over(Height, Width)
            .F(lambda * LeastSquares(Convolution(Shaped(kernel)), Shaped(b, Height, Width)))
            .G(Gradient2D >> L21);
        if (hasBox) problem = problem.G(Identity >> Box(0, 1));
        double[,] inverse = Inverse((lambda * (blur.T * blur)) + (r * Eye(Points)));
        var stepper = new Stepper(problem.By(Method.Ipdha2(r, s)));
        for (int k = 0; k < 3000; k++)
        {
            // (4.7), (4.9) and (4.10).
            double[] next = inverse * ((lambda * (blur.T * b)) - (d.T * v) - w + (r * x)), bar = (2 * next) - x;
            (x, v, w) = (next, Discs(v + (d * bar / s)), hasBox ? w + ((bar - Clip((s * w) + bar, 0, 1)) / s) : w);
            if (k >= 15) continue;
            stepper.Step();
            AssertClose(hasBox ? [.. x, .. v, .. w] : [.. x, .. v], [.. stepper.X, .. stepper.Z]);
        }

        Assert.Equal(hasBox, x.All(pixel => pixel is > -1e-4 and < 1 + 1e-4));
        Assert.All(
            [Method.Auto, Method.Ipdha2(), Method.Rpdha2(), Method.Rpdha1()],
            method => AssertClose(x, problem.By(method).Solved(1e-6).Variables.Flat(), 5e-3));
    }

    private static Problem Blocks(Metric? second = null)
    {
        (Variable x1, Variable x2) = (Variable.Over(4), Variable.Over(2));
        LinearOperator coupling = -((x1 >> Operator(A1)) + (x2 >> Operator(A2)));
        Problem problem = Problem.Over(x1, x2)
            .F(x1 >> (0.5 * L1))
            .F(x2 >> (2 * SquaredL2.Around(Centre)))
            .G(coupling >> SquaredL2.Around(B));
        return second is null ? problem.G(coupling >> Box(-1, 1).Conjugate) : problem.G(coupling >> Box(-1, 1).Conjugate, second);
    }

    private static Problem Rof() => Problem.Over(Height, Width).F(2 * SquaredL2.Around(Shaped(Image, Height, Width))).G(Gradient2D >> L21);

    // min over x of max over y of −xy.
    private static Problem Bilinear(Method method) => Problem.Over(1).Constraint(-Identity, 0).By(method);

    private static Solution<double> Circle(Method method) =>
        Bilinear(method).Interpret().Solve(new SolveOptions { Start = Start.At([1], [1]), MaxIterations = 20_000 });
}
