using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Input;

/// <summary>What new users write either works, or is told what to write.</summary>
public class MistakeTests
{
    private static readonly double[] B = [3, 1, 4];

    [Fact]
    public void PlainSpellingsWork()
    {
        Problem start = Problem.Over(3).F(SquaredL2);
        Problem[] same =
            [start.G(L1.Around(B) * 2), start.G(4 * L1.Around(B) / 2), start.G((Identity >> L1.Around(new[,] { { 3.0, 1, 4 } })) * 8 / 4)];

        Assert.All(same, problem => Close([2, 1, 2], problem.Solve(new() { Tolerance = 1e-12 }).X, 1e-5));
        Assert.Contains("[GenerateSolver]", Assert.Single(start.Solve().Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void ASolutionPrintsItsEvidence() => Assert.Matches(
        @"^Solved after 1 iteration in [\d.E-]+ s: objective 2\.25, bound 2\.25, certified gap [\d.e-]+, proven$",
        Problem.Over(2).F(SquaredL2.Around(new[] { 0.0, 3 })).G(Gradient1D >> 5 * L1).Interpret().Solve().ToString());

    [Fact]
    public void WhatIsValidButDoubtfulGetsAWarning()
    {
        static string Warnings(Problem problem) =>
            string.Concat(problem.Interpret().Solve(new() { Tolerance = 0, MaxIterations = 1 }).Warnings);

        Assert.Contains("GroupSimplex", Warnings(Problem.Over(3, 8, 8).F(Simplex())), StringComparison.Ordinal);
        Assert.Contains("[3, 8, 9]", Warnings(Problem.Over(8, 9, 3).F(L1).G(Gradient2D >> L21)), StringComparison.Ordinal);
        Assert.Contains("[3, 3]", Warnings(Problem.Over(8, 9).F(L1).G(Convolution(Draw(1, 9)) >> L1)), StringComparison.Ordinal);
        Assert.Empty(Warnings(Problem.Over(3, 8, 9).F(GroupSimplex()).G(Convolution(Shaped(Draw(1, 9), 1, 9)) >> Gradient2D >> L1)));
    }

    [Fact]
    public void ARefusalNamesTheBlockThatFits()
    {
        Refusal.Names(Problem.Over(8, 8).G(Convolution(new double[3, 3]) >> SquaredL2.Around(new double[6, 6])), "EdgeRule.Unknown");
        Refusal.Names(Problem.Over(3, 8, 8).G(Matrix(Projectors.ParallelBeam(8, [0, 90], 8)) >> SquaredL2), "Projection(geometry)");
        Refusal.Names(Problem.Over(2).F(L1.Around(new[] { 1, double.NaN })), "mask * L1.Around(b)");
        Refusal.Names(Problem.Over(4, 5).G(SumAlong(2) >> L1), "axis 2", "[4, 5]");
        Refusal.Names(Problem.Over(4, 5).G(MatrixAlong(new double[2, 5], 0) >> L1), "takes 5", "has 4");
    }
}
