using System.Numerics;
using System.Numerics.Tensors;
using static PrePdhg.Functions;
using static PrePdhg.Operators;

namespace PrePdhg.Tests.Input;

/// <summary>How blocks print, and how errors point at them.</summary>
public sealed partial class NotationTests
{
    private static readonly double[] Data = [1, 2, 3];

    [GenerateSolver]
    private static Problem Named(double[] signal, double λ) =>
        Problem.Over(signal.Length).F(0.3 * L1.Around(signal)).G(Gradient1D >> λ * L1).G(Smoothing(2)).G(Smoothing(5));

    private static Term Smoothing(double stiffness) => Laplacian1D >> stiffness * SquaredL2;

    [Fact]
    public void BlocksPrintInNotationWithTheirNumbers()
    {
        Assert.Equal("0.3·‖∇x‖₁", (Gradient2D >> 0.3 * L1).ToString());
        Assert.Equal("Huber(x − b; 0.5)", Huber(0.5).Around(Data).ToString());
        Assert.Equal("(2·∇x + x/4)", ((2 * Gradient1D) + (Identity / 4)).ToString());
        Assert.Equal(
            "minimise 2·‖x − b₁‖₁ + [0 ≤ x ≤ 1] + ‖∇x − b₂‖₁ + [x = 1]",
            Problem.Over(3).G(Gradient1D >> L1.Around(Data)).F((2 * L1.Around(Data)) + Box(0, 1)).Constraint(Identity, 1).ToString());
    }

    [Fact]
    public void ATermNumbersItsVariables()
    {
        (Variable u, Variable v) = (Variable.Over(3), Variable.Over(3));
        Assert.Equal("‖(x1 + −x2)‖₁ + ‖x2‖₂", ((u - v >> L1) + (v >> L2)).ToString());
    }

    [Fact]
    public void ManyLikeTermsPrintAsOneSum() => Assert.Equal(
        "Σₖ (2·‖x − b‖₂)",
        Enumerable.Range(0, 10_000).Select(k => Identity >> 2 * L2.Around(k)).Aggregate((sum, term) => sum + term).ToString());

    [Fact]
    public void AProblemThatHasNoPlanStillPrints()
    {
        Assert.Equal("minimise ‖∇x‖₁ + ‖x‖₂", Problem.Over(3).F(Gradient1D >> L1).F(L2).ToString());
        Assert.Contains("does not list", Problem.Over(Variable.Over(3)).G(Variable.Over(3) >> L1).ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void EachWeightHasANameOfItsOwn() => Assert.Matches(
        "^minimise λ₁·‖x − signal‖₁ \\+ λ·‖∇x‖₁ \\+ stiffness·[^+]* \\+ stiffness2·",
        NamedSolver(Data, 1).Explain());

    [Fact]
    public void AShapeErrorNamesItsTerm()
    {
        Problem problem = Problem.Over(3).G(L1);

        Assert.Contains("It is in term 2, ‖∇x‖₂,₁.", Refusal(problem.G(Gradient2D >> L21)), StringComparison.Ordinal);
        Assert.Contains("It is in term 3, ‖x − b‖₂.", Refusal(problem.G(L1).G(L2.Around(new double[4]))), StringComparison.Ordinal);
        Assert.Contains("It is in f, ‖x − b‖₂.", Refusal(problem.F(L2.Around(new double[4]))), StringComparison.Ordinal);
    }

    [Fact]
    public void AxesThatAFlatOperatorWouldDropAreRefused()
    {
        double[,] shaped = { { 3, 0, 0 }, { 0, 4, 0 } };
        LinearOperator flat = Matrix(Tensor.Create([.. Enumerable.Range(0, 36).Select(i => i % 7 == 0 ? 1.0 : 0)], [6, 6]));
        Term[] terms =
        [
            flat >> L21.Around(shaped),
            flat >> NuclearNorm.Around(shaped),
            flat >> Weights(shaped) >> L21,
            Identity >> GroupBall(1).Around(shaped),
        ];

        Assert.All(terms, term => Assert.Contains("would not see those axes", Refusal(Problem.Over(6).G(term)), StringComparison.Ordinal));
        Assert.Equal(5, Problem.Over(6).F(EqualTo(0)).G(flat >> L2.Around(shaped)).Solve().Objective, 1e-9);
    }

    [Fact]
    public void TheRemedyForWeightedGroupsWorks()
    {
        double[] weights = [1, 2, 3];
        double[,] y = { { 3, 0, 0 }, { 4, 1, 0 } };

        Assert.Contains("CoupledL21(n)", Refusal(Problem.Over(2, 3).F(weights * L21)), StringComparison.Ordinal);
        Assert.Equal(7, Problem.Over(2, 3).F(weights * CoupledL21(2)).G(EqualTo(y)).Solve().Objective, 1e-4);
    }

    [Fact]
    public void TheRemedyForAComplexKernelWorks()
    {
        Problem problem = Problem.OverComplex(3);
        Complex[] i = [Complex.ImaginaryOne];
        LinearOperator both = Convolution(new double[] { 2 }) + (Convolution(new double[] { 1 }) >> ComplexWeights(i));

        Assert.Contains("ComplexWeights(i)", Refusal(problem.G(Convolution(i) >> L1)), StringComparison.Ordinal);
        Assert.Contains("Complex[,]", Refusal(problem.G(MatrixAlong((Values)new Complex[1, 3], 0) >> L1)), StringComparison.Ordinal);
        Assert.Equal(new Complex(-1, 2), both.ApplyComplex(Tensor.Create(i, [1]))[0]);
    }

    private static string Refusal(Problem problem) => Assert.Throws<ArgumentException>(problem.Interpret).Message;
}
