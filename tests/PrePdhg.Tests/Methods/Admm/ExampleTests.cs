using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Methods.Dense;
using static PrePdhg.Tests.Methods.Proxes;

namespace PrePdhg.Tests.Methods;

/// <summary>Yan and Yin's examples, declared as they print them: basis pursuit, its denoising form, and ROF.</summary>
public sealed class ExampleTests
{
    private const double Lambda = 0.7, Alpha = 0.4;
    private const int Rows = 4, Columns = 9, Height = 3, Width = 4, Count = 25;

    private static readonly double[,] A = NoiseMatrix(1, Rows, Columns), D = Differences(Height, Width);
    private static readonly double[] B = Noise(2, Rows, -3, 3), Image = Noise(3, Height * Width, 0, 20);

    /// <summary>Corollary 2 where α is zero, and Corollary 3 otherwise.</summary>
    [Theory]
    [InlineData(0, false)]
    [InlineData(0, true)]
    [InlineData(Alpha, false)]
    [InlineData(Alpha, true)]
    public void AdmmOnSparseRecoveryAndOnItsDualAreOneSequence(double alpha, bool asTerm)
    {
        Stepper onDual = new(DualProblem(alpha).By(Method.Admm(Lambda))), master =
            new(DualProblem(alpha).By(Method.Admm(Lambda, AdmmForm.Master)));
        var onPrimal = new Stepper(PrimalProblem(alpha, asTerm).By(Method.Admm(1 / Lambda)));
        double[,] inverse = Inverse((A * A.T) + (alpha * Lambda * Eye(Rows)));
        (double[] x, double[] z1, double[] u, double[] z3) = (new double[Rows], new double[Columns], new double[Columns], new double[Columns]);
        for (int k = 0; k < Count; k++)
        {
            // (22) or (26), with (23) or (27) for s.
            double[] y = Clip((A.T * x) + (Lambda * z1), -1, 1), s = A.T * (inverse * ((A * (y - (Lambda * z1))) + (Lambda * B)));
            x = inverse * ((A * y) - (Lambda * ((A * z1) - B)));
            z1 = z1 + (((A.T * x) - y) / Lambda);

            // (21) or (30).
            double[] v = Shrink(u + (z3 / Lambda), 1 / Lambda), near = v - (z3 / Lambda);
            u = alpha == 0
                ? near - (A.T * (inverse * ((A * near) - B)))
                : Inverse((A.T * A) + (alpha * Lambda * Eye(Columns))) * ((A.T * B) + (alpha * Lambda * near));
            z3 = z3 + (Lambda * (u - v));

            Stepper.StepAll(onDual, master, onPrimal);
            AssertClose([.. x, .. y, .. z1], [.. onDual.X, .. onDual.Z]);
            AssertClose([.. s, .. -y], [.. master["s"], .. master["t"]]);
            AssertClose([.. u, .. v, .. z3], [.. onPrimal.X, .. onPrimal.Z[..Columns]]);
            AssertClose([.. onDual.Z, .. A.T * onDual.X[..Rows]], [.. onPrimal.X[..Columns], .. onPrimal.Z[..Columns]]);
            AssertClose(onDual.X[..Rows], alpha == 0 ? inverse * (A * onPrimal.Z[..Columns]) : (B - (A * onPrimal.X[..Columns])) / alpha);
        }
    }

    [Fact]
    public void Form31IsAnotherSequenceWithTheSameLimit()
    {
        Stepper other = new(Form31().By(Method.Admm(1 / Lambda))), first = new(PrimalProblem(Alpha, false).By(Method.Admm(1 / Lambda)));
        Stepper.StepAll(first, other, first, other);
        Assert.True(Norm(first.X[..Columns] - other.X[..Columns]) > 0.01);
        AssertClose(Lasso(A, B, Alpha), [.. Form31().By(Method.Admm()).Solved(1e-10).X], 1e-4);
    }

    [Fact]
    public void Corollary4MapsTheFourAlgorithmsForRof()
    {
        // Section 8 names the variables the other way round, so its Algorithm 1 takes the image first.
        Stepper fifth = new(Rof().By(Method.Admm(Lambda)), Start.At([Shaped(Image, Height, Width), 0], []));
        double[] y = (D * Image) - Discs(D * Image, Lambda), z = ((D * Image) - y) / Lambda;
        Values Field(double[] values) => Shaped(values, 2, Height, Width);
        Stepper first = new(Rof().By(Method.Admm(Lambda, AdmmForm.Swapped)), Start.At([0, Field(y)], [Field(z)]));
        Stepper third = new(RofDual(false).By(Method.Admm(1 / Lambda, AdmmForm.Swapped)), Start.At([0, Field(z)], [Field(y)]));
        Stepper fourth = new(Rof(imageFirst: false).By(Method.Admm(Lambda, AdmmForm.PrimalDual)), Start.At([Field(y), 0], [Field(z)]));
        fifth.Step();
        double[,] inverse = Inverse((Alpha * Lambda * Eye(D.Columns)) + (D.T * D));
        for (int k = 0; k < Count; k++)
        {
            double[] x = inverse * ((Alpha * Lambda * Image) + (D.T * (y - (Lambda * z)))), ahead = (D * x) + (Lambda * z);
            y = ahead - Discs(ahead, Lambda);
            z = z + (((D * x) - y) / Lambda);

            (double[] x5, double[] z5) = (fifth.X[..D.Columns], fifth.Z);
            Stepper.StepAll(first, third, fourth, fifth);
            AssertClose([.. x, .. y, .. z], [.. first.X, .. first.Z]);
            AssertClose([.. y, .. z], [.. third.Z, .. third.X[D.Rows..]]);
            AssertClose([.. y, .. z], [.. (D * fourth.X[D.Rows..]) - (Lambda * (fourth.Z - fourth["previous"])), .. fourth.Z]);
            AssertClose([.. y, .. z], [.. fifth.X[D.Columns..], .. z5 + (((D * x5) - fifth.X[D.Columns..]) / Lambda)]);
        }
    }

    [Theory]
    [InlineData("19")]
    [InlineData("19 as a constraint")]
    [InlineData("20")]
    [InlineData("25")]
    [InlineData("29")]
    [InlineData("29 as a term")]
    [InlineData("31")]
    [InlineData("52")]
    [InlineData("53")]
    [InlineData("53 as a term")]
    public void EveryFormSolvesEachDeclaration(string equation)
    {
        double[] lasso = Lasso(A, B, Alpha);
        double denoising = lasso.Sum(Math.Abs) + (Math.Pow(Norm((A * lasso) - B), 2) / (2 * Alpha));
        double Pursuit() => Problem.Over(Columns).F(L1).Constraint(Operator(A), B).Solved().Objective;
        double Variation() =>
            Problem.Over(Height, Width).F(Alpha * SquaredL2.Around(Shaped(Image, Height, Width))).G(Gradient2D >> L21).Solved().Objective;
        bool asTerm = equation.Length > 2;
        (Problem problem, double optimum) = equation[..2] switch
        {
            "19" => (PrimalProblem(0, asTerm), Pursuit()),
            "20" => (DualProblem(0), -Pursuit()),
            "25" => (DualProblem(Alpha), -denoising),
            "29" => (PrimalProblem(Alpha, asTerm), denoising),
            "31" => (Form31(), denoising),
            "52" => (Rof(), Variation()),
            _ => (RofDual(asTerm), (Alpha / 2 * Dot(Image, Image)) - Variation()),
        };
        Method[] methods =
        [
            .. Enum.GetValues<AdmmForm>().Select(form => Method.Admm(form: form)),
            Method.DouglasRachford(),
            Method.PeacemanRachford(dual: true),
        ];
        Assert.All(methods, method => Assert.Equal(1, problem.By(method).Solved(1e-7).Objective / optimum, 1e-5));
    }

    [Fact]
    public void AVariableMayHaveAQuadraticAndATermOfItsOwn()
    {
        (Variable u, Variable v) = (Variable.Over(Columns), Variable.Over(Columns));
        double[] centre = Noise(4, Columns), target = Noise(5, Columns);
        Problem problem = Problem.Over(v, u)
            .F(v >> L1)
            .F(u >> (2 * SquaredL2.Around(centre)))
            .G(u >> Operator(A) >> SquaredL2.Around(B))
            .Constraint(v + (3 * u), target);

        // With u = (target − v)/3 it is a lasso in v.
        double[,] stack = Above(Math.Sqrt(2) * Eye(Columns), A);
        double[] best = Lasso(1.0 / 3 * stack, (stack * target / 3) - (Math.Sqrt(2) * centre).Concat(B).ToArray(), 1);
        AssertClose([.. best, .. (target - best) / 3], problem.By(Method.Admm(Lambda)).After(500).Variables.Flat());
    }

    // (19) where α is zero, and (29) otherwise.
    private static Problem PrimalProblem(double alpha, bool asTerm)
    {
        (Variable u, Variable v) = (Variable.Over(Columns), Variable.Over(Columns));
        Problem problem = Problem.Over(u, v).F(v >> L1).Constraint(u - v, 0);
        return alpha == 0
            ? asTerm ? problem.Constraint(u >> Operator(A), B) : problem.F(u >> AffineSet(Operator(A), B))
            : asTerm
                ? problem.G(u >> Operator(A) >> (1 / alpha * SquaredL2.Around(B)))
                : problem.F(u >> (1 / alpha * LeastSquares(Operator(A), B)));
    }

    // (20) where α is zero, and (25) otherwise.
    private static Problem DualProblem(double alpha)
    {
        (Variable x, Variable y) = (Variable.Over(Rows), Variable.Over(Columns));
        return Problem.Over(x, y)
            .F(x >> (alpha == 0 ? Linear(-B) : Linear(-B) + (alpha * SquaredL2)))
            .F(y >> Box(-1, 1))
            .Constraint((x >> Operator(A).Adjoint) - y, 0);
    }

    private static Problem Form31()
    {
        (Variable u, Variable v) = (Variable.Over(Columns), Variable.Over(Rows));
        return Problem.Over(u, v).F(u >> L1).F(v >> (1 / Alpha * SquaredL2)).Constraint((u >> Operator(A)) - v, B);
    }

    // (52).
    private static Problem Rof(bool imageFirst = true)
    {
        (Variable x, Variable y) = (Variable.Over(Height, Width), Variable.Over(2, Height, Width));
        return (imageFirst ? Problem.Over(x, y) : Problem.Over(y, x))
            .F(x >> (Alpha * SquaredL2.Around(Shaped(Image, Height, Width))))
            .F(y >> L21)
            .Constraint((x >> Gradient2D) - y, 0);
    }

    // (53). Its multiplier is −z₃ of (56).
    private static Problem RofDual(bool asTerm)
    {
        (Variable u, Variable v, Values target) = (Variable.Over(2, Height, Width), Variable.Over(2, Height, Width), Shaped(-Alpha * Image, Height, Width));
        Problem problem = Problem.Over(u, v).F(v >> GroupBall(1)).Constraint(u - v, 0);
        return asTerm
            ? problem.G(u >> Divergence2D >> (1 / Alpha * SquaredL2.Around(target)))
            : problem.F(u >> (1 / Alpha * LeastSquares(Divergence2D, target)));
    }
}
