using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Methods.Dense;
using static PrePdhg.Tests.Methods.Proxes;

namespace PrePdhg.Tests.Methods;

/// <summary>The schemes of Chen, Huang and Zhang, each from a placement of terms. Their v is (γ/λ)z.</summary>
public sealed class PdfpTests
{
    private const int Side = 3, Points = Side * Side;
    private const double Mu = 0.3, Lambda = 0.04, Gamma = 0.15, Ratio = Gamma / Lambda;

    private static readonly double[,] Top = NoiseMatrix(1, 3, Points), Bottom = NoiseMatrix(2, 2, Points), A = Above(Top, Bottom), D = Differences(Side, Side), I = Eye(Points);
    private static readonly double[,] A1 = NoiseMatrix(4, 2, 4), A2 = NoiseMatrix(5, 2, 3), B1 = NoiseMatrix(6, 3, 4), Coupled = Beside(A1, A2);
    private static readonly double[] Data = Noise(3, 5, -4, 4), Target = Coupled * Noise(7, 7, 0, 1), Shift = Noise(8, 3), Centre = Noise(9, 3, -2, 2);
    private static readonly Func<double[], double[]> Confine = x => Clip(x, 0, 1), Flat = x => 0 * x;

    public static TheoryData<string> Schemes =>
        ["Scheme 1", "Scheme 2", "(2.7)", "Scheme 3", "(2.9)", "Scheme 4", "(3.2)", "(3.3)", "(3.4)"];

    [Theory]
    [MemberData(nameof(Schemes))]
    public void RunsAsPrinted(string name)
    {
        Placement scheme = Place(name);
        var stepper = new Stepper(scheme.Problem.By(Method.Pdfp(Lambda, Gamma)));
        double[] x = stepper.X;
        double[][] v = Array.ConvertAll(scheme.Blocks, block => new double[block.B.Rows]);
        double[] Primal(double[] from) =>
            scheme.Prox(scheme.Blocks.Select((block, i) => Lambda * (block.B.T * v[i]))
                .Aggregate(from - (Gamma * scheme.Gradient(from)), (a, b) => a - b));
        for (int k = 0; k < 40; k++)
        {
            double[] half = Primal(x);
            v = [.. scheme.Blocks.Select((block, i) => block.Update((block.B * half) + v[i]))];
            x = Primal(x);
            stepper.Step();
            double[] duals = [.. v.SelectMany(part => part)];
            AssertClose([.. x, .. duals], [.. stepper.X, .. Ratio * stepper.Z[..duals.Length]]);
        }

        Assert.True(Norm(x) > 0.1);
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public void DefaultsLieInsideTheProvenRangesAndReachTheOptimum(string name)
    {
        Placement scheme = Place(name);
        Problem problem = scheme.Problem.By(Method.Pdfp());
        Solver<double> solver = problem.Interpret();
        double[,] b = scheme.Blocks.Select(block => block.B).Aggregate(Above);
        Assert.InRange(LargestEigenvalue(b.T * b) / solver.Setup.Steps.DualRatios[0], 0.4, 0.9999);
        if (scheme.Lipschitz > 0) Assert.InRange(problem.After(0).Steps[0] * scheme.Lipschitz, 1.8, 1.9999);
        Assert.Equal(
            1,
            problem.Solved(1e-7).Objective / Place(name.Contains("(3", StringComparison.Ordinal)
                ? name
                : "Scheme 3").Problem.Solved().Objective,
            1e-5);
    }

    [Fact]
    public void RefusesStepsOutsideTheProvenRanges()
    {
        Problem problem = Place("Scheme 1").Problem;
        Assert.Contains("lambda", problem.By(Method.Pdfp(1.01 / LargestEigenvalue(D.T * D))).Refusal());
        Assert.Contains("gamma", problem.By(Method.Pdfp(gamma: 2.01 / LargestEigenvalue(A.T * A))).Refusal());
        Assert.Contains("Move this term to G", Problem.Over(3).Smooth(Identity >> L1).By(Method.Pdfp()).Refusal());
    }

    [Theory]
    [InlineData(1, 1.0 / 18, 1, 3.3173e-5)]
    [InlineData(2, 1.0 / 18, 10, 8.1344e-11)]
    [InlineData(3, 1.0 / 21, 1, 3.0834e-8)]
    public void ConvergesOnTheCounterexamplesToAdmm(int example, double lambda, double gamma, double norm)
    {
        double[][] columns = example == 3 ? [[1, 1, 1], .. Counterexample] : Counterexample;
        Variable[] x = Array.ConvertAll(columns, _ => Variable.Over(1));
        Problem problem = Problem.Over(x)
            .Constraint(x.Select((each, i) => each >> Operator(Table(3, 1, (row, _) => columns[i][row]))).Aggregate((a, b) => a + b), 0);
        problem = example == 1 ? problem
            : example == 3 ? problem.Smooth(x[0] >> SquaredL2)
            : x.Aggregate(problem, (all, each) => all.Smooth(each >> (0.1 * SquaredL2)));
        Start ones =
            Start.At(x.Select(_ => (Values)1), Enumerable.Repeat<Values>(lambda / gamma, example switch { 1 => 1, 2 => 4, _ => 2 }));
        Assert.Equal(1, Norm(problem.By(Method.Pdfp(lambda, gamma)).After(2000, ones).Variables.Flat()) / norm, 1e-4);
    }

    [Fact]
    public void DirectThreeBlockAdmmDivergesOnTheFirst()
    {
        (double[] x, double[] v) = (Filled(3, 1), Filled(3, 1));
        double[] Image() => (x[0] * Counterexample[0]) + (x[1] * Counterexample[1]) + (x[2] * Counterexample[2]);
        for (int k = 0; k < 1000; k++)
        {
            // (3.7).
            for (int i = 0; i < 3; i++) x[i] -= Dot(Counterexample[i], Image() - v) / Dot(Counterexample[i], Counterexample[i]);
            v = v - Image();
        }

        Assert.True(Norm([.. x, .. v]) > 1e9);
    }

    private static double[][] Counterexample => [[1, 1, 1], [1, 1, 2], [1, 2, 2]];

    private static Placement Place(string name)
    {
        Problem free = Problem.Over(Side, Side).G(Gradient2D >> (Mu * L1)), boxed = free.F(Box(0, 1));
        Block variation = new(D, y => y - Shrink(y, Ratio * Mu));
        Term Misfit(double[,] a, double[] data) => Operator(a) >> SquaredL2.Around(data);
        Term Whole(double[,] a, double[] data) => Identity >> LeastSquares(Operator(a), data);
        Block Explicit(double[,] a, double[] data) => new(a, y => Gamma / (Gamma + Lambda) * (y - data));
        Block Implicit(double[,] a, double[] data) => new(I, y => y - (Inverse(I + (Ratio * (a.T * a))) * ((Ratio * (a.T * data)) + y)));
        double[] Slope(double[] x) => A.T * ((A * x) - Data);
        return name switch
        {
            "Scheme 1" => new(boxed.Smooth(Misfit(A, Data)), Slope, Confine, [variation], LargestEigenvalue(A.T * A)),
            "Scheme 2" => new(
                free.G(Identity >> Box(0, 1)).Smooth(Misfit(A, Data)),
                Slope,
                x => x,
                [variation, new(I, y => y - Confine(y))],
                LargestEigenvalue(A.T * A)),
            "(2.7)" => new(boxed.G(Whole(A, Data)), Flat, Confine, [variation, Implicit(A, Data)]),
            "Scheme 3" => new(boxed.G(Misfit(A, Data)), Flat, Confine, [variation, Explicit(A, Data)]),
            "(2.9)" => new(
                boxed.G(Misfit(Top, Data[..3]) + Misfit(Bottom, Data[3..])),
                Flat,
                Confine,
                [variation, Explicit(Top, Data[..3]), Explicit(Bottom, Data[3..])]),
            "Scheme 4" => new(
                boxed.G(Whole(Top, Data[..3]) + Whole(Bottom, Data[3..])),
                Flat,
                Confine,
                [variation, Implicit(Top, Data[..3]), Implicit(Bottom, Data[3..])]),
            _ => PlaceConstrained(name),
        };
    }

    // (1.2) in two variables that lie in [0, 1], with θ₁ an ℓ₁ norm and θ₂ = ‖· − centre‖².
    private static Placement PlaceConstrained(string name)
    {
        (Variable x1, Variable x2) = (Variable.Over(4), Variable.Over(3));
        Problem problem = Problem.Over(x1, x2)
            .F(x1 >> Box(0, 1))
            .F(x2 >> Box(0, 1))
            .Constraint((x1 >> Operator(A1)) + (x2 >> Operator(A2)), Target);
        Term square = x2 >> (2 * SquaredL2.Around(Centre));
        Block constraint = new(Coupled, y => y - Target);
        return name switch
        {
            "(3.2)" => new(
                problem.G(x1 >> Operator(B1) >> L1.Around(-Shift)).Smooth(square),
                x => [0, 0, 0, 0, .. 2 * (x[4..] - Centre)],
                Confine,
                [constraint, new(Beside(B1, new double[3, 3]), y => y + Shift - Shrink(y + Shift, Ratio))],
                2),
            "(3.3)" => new(
                problem.G(x1 >> L1).G(square),
                Flat,
                Confine,
                [constraint, new(Eye(7), y => [.. y[..4] - Shrink(y[..4], Ratio), .. y[4..] - Square(2, Centre).At(y[4..], Ratio)])]),
            _ => new(
                problem.F(x1 >> L1).F(square),
                Flat,
                x => Confine([.. Shrink(x[..4], Gamma), .. Square(2, Centre).At(x[4..], Gamma)]),
                [constraint]),
        };
    }

    /// <summary>Bᵢ, and the new vᵢ as a function of Bᵢx + vᵢ.</summary>
    private sealed record Block(double[,] B, Func<double[], double[]> Update);

    /// <summary>A declaration beside the ∇f₁, prox of γf₃ and blocks that (2.1) has for it.</summary>
    private sealed record Placement(
        Problem Problem,
        Func<double[], double[]> Gradient,
        Func<double[], double[]> Prox,
        Block[] Blocks,
        double Lipschitz = 0);
}
