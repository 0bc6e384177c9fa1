using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Methods.Dense;
using static PrePdhg.Tests.Methods.Proxes;

namespace PrePdhg.Tests.Methods;

/// <summary>Yan and Yin's algorithms and theorems on f(x) + g(y) subject to Ax + By = b, and on u(x) + v(Cx).</summary>
public sealed class EquivalenceTests
{
    private const double Lambda = 0.7;
    private const int Count = 25;

    private static readonly double[,] A = NoiseMatrix(1, 7, 4), B = NoiseMatrix(2, 7, 5), C = NoiseMatrix(3, 4, 6);
    private static readonly double[] Target = Noise(4, 7, -3, 3), Centre = Noise(5, 5), X0 = Noise(6, 4), Y0 = Noise(7, 5), Z0 = Noise(8, 7), Data = Noise(9, 4, -3, 3);
    private static readonly Start Anywhere = Start.At([X0, Y0], [Z0]);

    public static TheoryData<AdmmForm> YFirstForms => [AdmmForm.Primal, AdmmForm.Master, AdmmForm.Dual, AdmmForm.PrimalDual];

    [Theory]
    [InlineData(AdmmForm.Primal)]
    [InlineData(AdmmForm.Swapped)]
    public void Algorithms1And5RunAsPrinted(AdmmForm form)
    {
        var stepper = new Stepper(General(form), Anywhere);
        (double[] x, double[] y, double[] z) = (X0, Y0, Z0);
        for (int k = 0; k < Count; k++)
        {
            if (form == AdmmForm.Swapped) x = BestX(y, z);
            y = Inverse((B.T * B) + (2 * Lambda * Eye(5))) * ((2 * Lambda * Centre) - (B.T * ((A * x) - Target + (Lambda * z))));
            if (form == AdmmForm.Primal) x = BestX(y, z);
            z = z + (((A * x) + (B * y) - Target) / Lambda);
            stepper.Step();
            AssertClose([.. x, .. y, .. z], [.. stepper.X, .. stepper.Z]);
        }
    }

    [Fact]
    public void Theorems1And2MapAlgorithms1To4()
    {
        Stepper primal = new(General(AdmmForm.Primal), Anywhere), master = new(General(AdmmForm.Master), Anywhere);
        Stepper dual = new(General(AdmmForm.Dual), Anywhere), saddle = new(General(AdmmForm.PrimalDual), Anywhere);
        for (int k = 0; k < Count; k++)
        {
            (double[] sBefore, double[] zBefore) = (master["s"], master.Z);
            Stepper.StepAll(primal, master, dual, saddle);
            (double[] s, double[] t) = (A * primal.X[..4], (B * primal.X[4..]) - Target);
            AssertClose([.. t, .. s, .. primal.Z], [.. master["t"], .. master["s"], .. master.Z]);
            AssertClose([.. primal.Z, .. s, .. zBefore + ((sBefore + t) / Lambda)], [.. dual.Z, .. dual["w"], .. dual["v"]]);
            AssertClose([.. s, .. primal.Z], [.. (Lambda * (saddle.Z - saddle["previous"])) + Target - (B * saddle.X[4..]), .. saddle.Z]);
            Assert.All([master, dual, saddle], other => AssertClose(primal.X, other.X));
        }
    }

    [Fact]
    public void Theorem3MapsAlgorithm5ToAlgorithm1WhenGIsQuadratic()
    {
        // One iteration gives −z ∈ ∂G(By − b), as in Remark 5.
        var swapped = new Stepper(General(AdmmForm.Swapped), Anywhere);
        swapped.Step();
        (double[] X, double[] Z) Mapped()
        {
            (double[] y, double[] z) = (swapped.X[4..], swapped.Z);
            swapped.Step();
            return (swapped.X[..4], z + (((A * swapped.X[..4]) + (B * y) - Target) / Lambda));
        }

        (double[] x, double[] z) = Mapped();
        var primal = new Stepper(General(AdmmForm.Primal), Start.At([x, 0], [z]));
        for (int k = 0; k < Count; k++)
        {
            (x, z) = Mapped();
            primal.Step();
            AssertClose([.. x, .. z], [.. primal.X[..4], .. primal.Z]);
        }
    }

    [Fact]
    public void Theorem3MapsAlgorithm1ToAlgorithm5WhenFIsQuadratic()
    {
        (Variable x, Variable y) = (Variable.Over(5), Variable.Over(4));
        Problem problem = Problem.Over(x, y)
            .F(x >> (2 * SquaredL2.Around(Centre)))
            .F(y >> (0.5 * L1))
            .Constraint((x >> Operator(B)) + (y >> Operator(A)), Target);
        var primal = new Stepper(problem.By(Method.Admm(Lambda)));
        primal.Step();
        (double[] Y, double[] Z) Mapped()
        {
            (double[] image, double[] z) = (B * primal.X[..5], primal.Z);
            primal.Step();
            return (primal.X[5..], z + ((image + (A * primal.X[5..]) - Target) / Lambda));
        }

        (double[] Y, double[] Z) mapped = Mapped();
        var swapped = new Stepper(problem.By(Method.Admm(Lambda, AdmmForm.Swapped)), Start.At([0, mapped.Y], [mapped.Z]));
        for (int k = 0; k < Count; k++)
        {
            mapped = Mapped();
            swapped.Step();
            AssertClose([.. mapped.Y, .. mapped.Z], [.. swapped.X[5..], .. swapped.Z]);
        }
    }

    [Fact]
    public void Iterations14And16RunAsPrintedAndMeetCorollary1()
    {
        Problem problem = Problem.Over(6).F(0.3 * L1).G(Operator(C) >> L1.Around(Data));
        Start start = Start.At([Noise(10, 6)], [Noise(11, 4)]);
        Stepper primal = new(problem.By(Method.Admm(Lambda, AdmmForm.ThreeSubproblems)), start), dual =
            new(problem.By(Method.Admm(Lambda, AdmmForm.ThreeSubproblemsDual)), start);
        (double[] s, double[] y, double[] zs, double[] zy) = (primal.X, primal["y"], primal["zs"], primal.Z);
        (double[] u, double[] t, double[] zu, double[] zt) = (zs, zy, -s, y);
        for (int k = 0; k < Count; k++)
        {
            double[] x = Inverse(Eye(6) + (C.T * C)) * (s - (Lambda * zs) + (C.T * (y - (Lambda * zy))));
            (s, y) = (Shrink(x + (Lambda * zs), 0.3 * Lambda), Absolute(1, Data).At((C * x) + (Lambda * zy), Lambda));
            (zs, zy) = (zs + ((x - s) / Lambda), zy + (((C * x) - y) / Lambda));

            double[] v = Inverse(Eye(4) + (C * C.T)) * (t - (zt / Lambda) - (C * (u + (zu / Lambda))));
            (u, t) = (Clip(-(C.T * v) - (zu / Lambda), -0.3, 0.3), Clip(v + ((zt - Data) / Lambda), -1, 1));
            (zu, zt) = (zu + (Lambda * ((C.T * v) + u)), zt + (Lambda * (v - t)));

            Stepper.StepAll(primal, dual);
            double[] first =
                [.. primal.X, .. primal["y"], .. primal["zs"], .. primal.Z], second = [.. dual.X, .. dual["zt"], .. dual["u"], .. dual.Z];
            AssertClose([.. s, .. y, .. zs, .. zy], first);
            AssertClose([.. -zu, .. zt, .. u, .. t], second);
            AssertClose(first, second);
        }
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.8)]
    [InlineData(1)]
    public void Algorithm6RunsAsPrintedAndMeetsTheorem4(double alpha)
    {
        Problem problem = Problem.Over(6).F(0.3 * L1).G(Operator(C) >> SquaredL2.Around(Data));
        Method Splitting(bool dual) => alpha == 0.5 ? Method.DouglasRachford(Lambda, dual) : Method.PeacemanRachford(Lambda, alpha, dual);
        double[] w = Noise(10, 6);
        Stepper primal = new(problem.By(Splitting(false)), Start.At(w)), dual = new(problem.By(Splitting(true)), Start.At(w));
        for (int k = 0; k < Count; k++)
        {
            double[] x = Shrink(w, 0.3 * Lambda), reflected = (2 * x) - w;
            w = ((1 - alpha) * w)
                + (alpha * ((2 * (Inverse(Eye(6) + (Lambda * (C.T * C))) * (reflected + (Lambda * (C.T * Data))))) - reflected));
            Stepper.StepAll(primal, dual);
            AssertClose([.. x, .. w], [.. primal.X, .. primal["w"]]);
            AssertClose([.. x, .. w / Lambda], [.. dual.X, .. dual["w"]]);
        }

        Assert.Equal(alpha == 1, problem.By(Splitting(false)).After(0).Warnings.Count > 0);
    }

    [Fact]
    public void Theorem4AlsoHoldsWithTheOperatorInsideF()
    {
        Problem problem = Problem.Over(6).F(SquaredL2.Around(Noise(10, 6, -3, 3))).G(Operator(C) >> L1);
        Stepper primal = new(problem.By(Method.PeacemanRachford(Lambda))), dual =
            new(problem.By(Method.PeacemanRachford(Lambda, dual: true)));
        for (int k = 0; k < Count; k++)
        {
            Stepper.StepAll(primal, dual);
            AssertClose([.. primal.X, .. primal.Z, .. primal["w"] / Lambda], [.. dual.X, .. dual.Z, .. dual["w"]]);
        }

        AssertClose(problem.Solved(1e-12).Variables.Flat(), primal.X, 1e-3);
    }

    [Theory]
    [MemberData(nameof(YFirstForms))]
    public void AWarmStartFromAnyOfAlgorithms1To4ContinuesTheSequence(AdmmForm first)
    {
        Problem rof = Problem.Over(3, 4).F(SquaredL2.Around(Shaped(Noise(12, 12, 0, 5), 3, 4))).G(Gradient2D >> L21);
        foreach (Func<Method, Problem> by in new Func<Method, Problem>[] { General().By, rof.By })
        {
            Solution<double> whole = by(Method.Admm(Lambda)).After(7);
            Start handOver = Start.From(by(Method.Admm(Lambda, first)).After(3));
            foreach (AdmmForm second in YFirstForms)
            {
                Solution<double> rest = by(Method.Admm(Lambda, second)).After(4, handOver);
                AssertClose([.. whole.X, .. whole.Duals.Flat()], [.. rest.X, .. rest.Duals.Flat()]);
            }

            // Douglas–Rachford begins with the x-step, which finds the same x again.
            AssertClose([.. whole.X], [.. by(Method.DouglasRachford(Lambda)).After(5, handOver).X]);
        }
    }

    [Fact]
    public void Algorithm5AndDouglasRachfordContinueTheirOwnSequences()
    {
        Problem lasso = Problem.Over(6).F(0.3 * L1).G(Operator(C) >> SquaredL2.Around(Data));
        (Problem First, Problem Second)[] pairs =
        [
            (General(AdmmForm.Swapped), General(AdmmForm.Swapped)),
            (General().By(Method.DouglasRachford(Lambda)), General().By(Method.DouglasRachford(Lambda, dual: true))),
            (lasso.By(Method.DouglasRachford(Lambda, dual: true)), lasso.By(Method.DouglasRachford(Lambda))),
        ];
        Assert.All(pairs, pair =>
            AssertClose(pair.First.After(7).Variables.Flat(), pair.Second.After(4, Start.From(pair.First.After(3))).Variables.Flat()));
    }

    // ½‖x‖₁ + ‖y − centre‖², whose x-subproblem is a lasso.
    private static Problem General()
    {
        (Variable x, Variable y) = (Variable.Over(4), Variable.Over(5));
        return Problem.Over(x, y)
            .F(x >> (0.5 * L1))
            .F(y >> (2 * SquaredL2.Around(Centre)))
            .Constraint((x >> Operator(A)) + (y >> Operator(B)), Target);
    }

    private static Problem General(AdmmForm form) => General().By(Method.Admm(Lambda, form));

    private static double[] BestX(double[] y, double[] z) => Lasso(A, Target - (B * y) - (Lambda * z), 0.5 * Lambda);
}
