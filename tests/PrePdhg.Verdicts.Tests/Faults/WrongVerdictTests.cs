using static PrePdhg.Verdicts.Tests.Answers;

namespace PrePdhg.Verdicts.Tests;

/// <summary>Inputs on which a number that does not matter once set the floor of every test.</summary>
public class WrongVerdictTests
{
    [Fact]
    public void AnOffsetInTheTargetsLeavesTheFitAlone() =>
        Solves(Problem.Over(2).G(Rows([0, 1], [1, 1], [2, 1]) >> SquaredL2.Around(Numbers(1000000, 1000002, 1000001))).Interpret(), 0.75);

    [Theory]
    [InlineData(1e20)]
    [InlineData(-1e38)]
    public void AFillValueUnderAZeroWeightCountsForNothing(double fill)
    {
        Problem problem = Problem.Over(4).F(Numbers(1, 1, 0, 1) * SquaredL2.Around(Numbers(0, 1, fill, 3))).G(Gradient1D >> 0.25 * L1);
        Solves(problem.Interpret(), 0.6875);
        Solves(problem.Interpret<float>(), 0.6875);
    }

    [Fact]
    public void AFarLowerBoundDoesNotExcuseTheUpperOne() =>
        Assert.Equal(1, Solves(Problem.Over(1).F(Linear(-1) + NonNegative).G(Identity >> Box(-1e20, 1)).Interpret(), -1).X[0], 2e-6);

    [Fact]
    public void AFarUpperBoundDoesNotExcuseTheLowerOne() =>
        Assert.Equal(1, Solves(Problem.Over(1).F(Linear(1) + Box(0, 1e10)).G(Identity >> Box(1, 1e10)).Interpret(), 1).X[0], 2e-6);

    [Fact]
    public void ALargeRowDoesNotHideASmallOne() =>
        Solves(Problem.Over(3)
            .F(Linear(Numbers(0, 1, 2)) + NonNegative)
            .G(Rows([1, 0, 0], [0, 1, 1]) >> Box(Numbers(1e9, 1), Numbers(1e9, 1)))
            .Interpret(), 1);

    [Fact]
    public void ALineIsFittedToTimestamps()
    {
        Problem problem = Problem.Over(2).G(Rows([1700000000, 1], [1700000001, 1], [1700000002, 1]) >> SquaredL2.Around(Numbers(1, 3, 4)));
        Assert.Equal(1.5, Solves(problem.Interpret(), 1.0 / 12).X[0], 1e-3);

        // Neither a method without a factored metric nor a precision that cannot hold the answer may claim one.
        Assert.NotEqual(SolveStatus.Solved, problem.By(Method.Pdhg()).Interpret().Solve(new SolveOptions { MaxIterations = 3000 }).Status);
        Assert.NotEqual(SolveStatus.Solved, problem.Interpret<float>().Solve(new SolveOptions { MaxIterations = 3000 }).Status);
    }

    [Fact]
    public void AnOffsetDoesNotMakeAMissLookSmall() =>
        Assert.Equal(
            SolveStatus.Infeasible,
            Problem.Over(2).F(Box(10000, 10001)).G(Rows([-1, 1]) >> Box(2, Infinity)).Interpret<float>().Solve().Status);

    [Fact]
    public void NearlyParallelEquationsAreNotCalledInfeasible() =>
        Solves(Problem.Over(2).F(Linear(1) + NonNegative).G(Rows([1, -1], [1, -1.01]) >> EqualTo(Numbers(1, 0))).Interpret<float>(), 201);

    [Fact]
    public void ADistantSolutionIsNoProofOfInfeasibility() =>
        Solves(
            Problem.Over(2).F(Linear(Numbers(1, 0)) + Box(0, Numbers(Infinity, 1))).G(Rows([1e-7, 1]) >> Box(2, Infinity)).Interpret(),
            1e7);

    [Fact]
    public void ADistantBoundIsNoProofOfUnboundedness() =>
        Solves(Problem.Over(2).F(Linear(-1) + Box(0, 1e20)).G(Rows([1, -1]) >> Box(-1, 1)).Interpret(), -2e20);

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    public void TheBoundHoldsInSinglePrecision(double offset) => Assert.All(Enumerable.Range(0, 40), seed =>
    {
        var random = new Random(seed);
        double[] data = [.. Enumerable.Range(0, 12).Select(_ => offset + random.NextDouble())];
        double mean = data.Average();
        double ofConstantImage = data.Sum(value => (value - mean) * (value - mean)) / 256;
        Solves(Problem.Over(3, 4).F(1.0 / 128 * SquaredL2.Around(data)).G(Gradient2D >> L21).Interpret<float>(), ofConstantImage);
    });

    [Fact]
    public void ASmallEquationBesideLargeOnesIsMet()
    {
        LinearOperator rows = Rows([1, 1, 0, 0], [0, 1, 1000, 0], [0, 0, 1, -1], [0, 0, 0, 1]);
        Problem problem = Problem.Over(4).F(Linear(Numbers(1, 2, -3, 0)) + NonNegative).G(rows >> EqualTo(Numbers(3e6, 1e6, 0, 1e-4)));
        Assert.Equal(1e-4, Solves(problem.Interpret(), 4e6 - 0.1003).X[3], 1e-9);
    }

    [Fact]
    public void MultipliersThatRunOffProveNoBound()
    {
        LinearOperator rows = Rows([0.625, -1], [-1.625, 1.5], [0.625, 0], [-6.25e16, -1.75e17], [-0.625, 0], [1.75e17, -8.75e16]);
        ConvexFunction limits = Box(
            Numbers(-Infinity, -0.9375, 0, -Infinity, 0, -Infinity),
            Numbers(1.625, Infinity, 0.375, -2.1875e16, 0.75, -1.09375e16));
        Problem problem = Problem.Over(2)
            .F(Linear(Numbers(0.0625, -1)) + Box(Numbers(0, 0.125), Numbers(1.875, Infinity)))
            .G(rows >> limits);
        Assert.Equal(SolveStatus.Unbounded, problem.Interpret<float>().Solve().Status);
    }

    [NetlibFact("share1b")]
    public void EveryRowOfNetlibsShare1bIsMet()
    {
        var program = new MpsProgram(NetlibFactAttribute.PathOf("share1b"));
        Solution<double> solution = Solves(program.Problem.Interpret(), -76589.31857918572, mostIterations: 100_000);
        Assert.InRange(program.WorstMiss([.. solution.X]), 0, 1e-5);
    }

    [NetlibFact("bnl2")]
    public void TheEmptyRowsOfNetlibsBnl2HideNoMiss()
    {
        var program = new MpsProgram(NetlibFactAttribute.PathOf("bnl2"));
        Solution<double> solution = Solves(program.Problem.Interpret(), 1811.2365403585, mostIterations: 100_000);
        Assert.InRange(program.WorstMiss([.. solution.X]), 0, 1e-6);
    }
}
