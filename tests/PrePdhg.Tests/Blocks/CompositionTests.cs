using System.Numerics.Tensors;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Blocks;

/// <summary>Ways of putting blocks together, each with an answer in closed form.</summary>
public class CompositionTests
{
    private static readonly double[] B = [3, -0.5, 1];

    [Fact]
    public void CoupledL21JoinsDirectionsAndChannels()
    {
        Tensor<double> image = Shaped(Draw(1, 18), 3, 2, 3);
        double[] gradient = new Cells([3, 2, 3], [.. image]).Gradient(false, 1, 1).Entries;
        double expected = Enumerable.Range(0, 6).Sum(pixel =>
            Math.Sqrt(gradient.Where((_, i) => i % 6 == pixel).Sum(entry => entry * entry)));
        Close(expected, ObjectiveAt(image, Gradient2D >> CoupledL21(3)), 1e-12);
        Close(3 * expected, ObjectiveAt(image, Stack(Gradient2D, Gradient2D) >> Separable(CoupledL21(3), 2 * CoupledL21(3))), 1e-12);
    }

    [Fact]
    public void SeparableNests() =>
        Close(1 + 2 + 4.5 + 4, Separable(Separable(L1, SquaredL2), Separable(SquaredL2, L1)).ValueAt(Shaped([-1, 2, 3, -4], 2, 2)), 1e-14);

    [Fact]
    public void SeparablePartsTakeArraysOfTheirOwnShape() =>
        Close([2, -0.5, 1, 1.5, -0.25, 0.5], Separable(L1.Around(B), SquaredL2.Around(B)).Prox(Shaped([1, 0, 1, 0, 0, 0], 2, 3), 1), 1e-14);

    [Fact]
    public void AProblemNeedsNoTerm() => Solves(Problem.Over(3).F(SquaredL2.Around(B) + L1), [2, 0, 0]);

    [Fact]
    public void TwoNormsTakeATermEach() =>
        Solves(Problem.Over(2).F(SquaredL2.Around(new[] { 4.0, -5 })).G((Identity >> L1) + (Identity >> L2)), [2.4, -3.2]);

    [Fact]
    public void MatricesOfUnlikeHeightsTakeATermEach() => Solves(
        Problem.Over(2).G(Matrix(Shaped([1, 1], 1, 2)) >> SquaredL2.Around(6)).G(Matrix(Shaped([1, 0, 0, 1], 2, 2)) >> SquaredL2), [2, 2]);

    [Fact]
    public void SeveralVariablesHaveTheirOwnFunctions()
    {
        (Variable u, Variable v) = (Variable.Over(3), Variable.Over(3));
        Solves(Problem.Over(u, v).F((u >> L1) + (0.5 * (v >> (2 * SquaredL2)))).Constraint(u + v, B), [2, 0, 0], [1, -0.5, 1]);
    }

    [Fact]
    public void VariablesOfUnlikeShapesMeetThroughAMatrix()
    {
        (Variable w, Variable bias) = (Variable.Over(1), Variable.Over(2));
        LinearOperator fit = (w >> Matrix(Shaped([0, 1, 2], 3, 1))) + (bias >> Sample([0, 0, 0], 2));
        Solves(
            Problem.Over(w, bias).F(bias >> Box(new[] { -9.0, 4 }, new[] { 9.0, 4 })).G(fit >> SquaredL2.Around(new[] { 1.0, 3, 5 })),
            [2],
            [1, 4]);
    }

    [Fact]
    public void AVariableMayStandApart()
    {
        (Variable u, Variable v) = (Variable.Over(3), Variable.Over(2, 1));
        Solves(Problem.Over(u, v).F((u >> SquaredL2.Around(B)) + (v >> L1.Around(7))).G(u >> L1), [2, 0, 0], [7, 7]);
    }

    [Fact]
    public void ARankDeficientAffineSetProjects()
    {
        Close([2, 3, 4], AffineSet(Gradient1D, new[] { 1.0, 1, 0 }).Prox(Shaped([9, 0, 0]), 2), 1e-10);
        Close([2, 0], AffineSet(Matrix(Shaped([1, 1, 2, 2], 2, 2)), new[] { 2.0, 4 }).Prox(Shaped([3, 1]), 2), 1e-10);
    }

    private static double ObjectiveAt(Tensor<double> x, Term term) =>
        Problem.Over(x.Lengths).G(term).Interpret().Solve(new SolveOptions { Start = Start.At(x), MaxIterations = 0 }).Objective;

    private static void Solves(Problem problem, params double[][] expected)
    {
        Solution<double> solution = problem.Interpret().Solve(new SolveOptions { Tolerance = 1e-10, Threads = 1 });
        Assert.Equal(SolveStatus.Solved, solution.Status);
        for (int j = 0; j < expected.Length; j++) Close(expected[j], solution.Variables[j], 1e-4);
    }
}
