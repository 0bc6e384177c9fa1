namespace PrePdhg.Automatic.Tests.Matrices;

/// <summary>Linear programs that the interior-point method must settle by itself, before any other method could.</summary>
public class HardProgramTests
{
    private const int Columns = 600;

    private static readonly SolveOptions FewIterations = new() { MaxIterations = 150, Threads = 1 };

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 13)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void FreeColumnsAndEquationsOfUnlikeSizesAreSolved(int seed)
    {
        var program = new PlantedProgram(seed, Columns, decades: 2);
        Solution<double> solution = program.Problem.Interpret().Solve(FewIterations);

        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.Equal(program.Optimum, solution.Objective, 2e-6 * Math.Abs(program.Optimum));
        Assert.InRange(solution.Bound, double.NegativeInfinity, program.Optimum + (1e-12 * Math.Abs(program.Optimum)));
    }

    // The proof needs bounds that the point of least miss only just touches.
    [Theory]
    [MemberData(nameof(Seeds))]
    public void AnObjectiveBeyondTheOptimumIsInfeasible(int seed)
    {
        Problem problem = new PlantedProgram(seed, Columns, decades: 2).Demanding(share: 1e-2);
        Assert.Equal(SolveStatus.Infeasible, problem.Interpret().Solve(FewIterations).Status);
    }
}
