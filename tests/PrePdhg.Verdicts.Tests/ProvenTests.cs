using static PrePdhg.Verdicts.Tests.Answers;

namespace PrePdhg.Verdicts.Tests;

/// <summary>When a status counts as proven.</summary>
public class ProvenTests
{
    private static readonly double[] Noise = Noisy(Picture(12), 0.1);

    private static Problem Denoising => Problem.Over(144).F(SquaredL2.Around(Noise)).G(Gradient1D >> Huber(0.01));

    [Fact]
    public void ABoundProves()
    {
        Solution<double> solution = Denoising.Interpret().Solve();
        Assert.Equal((SolveStatus.Solved, true), (solution.Status, solution.IsProven));
        Assert.Empty(solution.Warnings);
    }

    [Fact]
    public void ARayProves()
    {
        Solution<double> infeasible = Problem.Over(2).F(NonNegative).Constraint(Rows([1, 1]), -1).Interpret().Solve();
        Solution<double> unbounded = Problem.Over(2).F(Linear(Numbers(1, 0))).Constraint(Rows([1, 1]), 1).Interpret().Solve();
        Assert.Equal((SolveStatus.Infeasible, true), (infeasible.Status, infeasible.IsProven));
        Assert.Equal((SolveStatus.Unbounded, true), (unbounded.Status, unbounded.IsProven));
    }

    [Fact]
    public void ASolveThatStopsShortProvesNothing()
    {
        Solution<double> solution = Denoising.Interpret().Solve(new SolveOptions { Tolerance = 0, MaxIterations = 5000 });
        Assert.Equal(solution.Objective, solution.Bound, 1e-6);
        Assert.Equal((SolveStatus.IterationLimit, false), (solution.Status, solution.IsProven));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-9)]
    public void AnOptimumOfZeroIsProven(double absoluteTolerance)
    {
        Problem problem = Problem.Over(2).G(Rows([1, 2], [3, 1]) >> SquaredL2.Around(Numbers(0.1, 0.7)));
        Solution<double> solution = problem.Interpret().Solve(new SolveOptions { AbsoluteTolerance = absoluteTolerance });
        Assert.Equal((SolveStatus.Solved, true), (solution.Status, solution.IsProven));
    }

    [Fact]
    public void AGivenOptimumIsNoProof()
    {
        Solver<double> solver = Denoising.Interpret();
        double start = solver.Solve(new SolveOptions { MaxIterations = 0 }).Objective;
        Solution<double> solution = solver.Solve(new SolveOptions { Optimum = start });
        Assert.Equal((SolveStatus.Solved, false), (solution.Status, solution.IsProven));
        Assert.EndsWith("not proven", solution.ToString(), StringComparison.Ordinal);
    }
}
