using System.Collections.Concurrent;
using System.Globalization;
using Xunit.Abstractions;

namespace PrePdhg.Automatic.Tests.Oracle;

/// <summary>Holds the automatic method to the simplex method. PREPDHG_ORACLE_PROBLEMS=2000 runs the full set.</summary>
public class LinearProgramTests(ITestOutputHelper output)
{
    private static readonly int Count =
        int.Parse(Environment.GetEnvironmentVariable("PREPDHG_ORACLE_PROBLEMS") ?? "250", CultureInfo.InvariantCulture);

    [Fact]
    public void EveryProblemIsSolvedOrRightlyClassed()
    {
        var faults = new ConcurrentBag<string>();
        var outcomes = new ConcurrentBag<(SolveStatus Status, int Iterations)>();
        Parallel.For(0, Count, seed =>
        {
            var instance = new RandomProblem(seed);
            (Solution<double> solution, string fault) = Judge(instance.Problem, instance.Status, instance.Optimum);
            outcomes.Add((solution.Status, solution.Iterations));
            if (fault is not null) faults.Add($"seed {seed} ({instance}): {fault}");
        });

        foreach (var group in outcomes.GroupBy(outcome => outcome.Status, outcome => outcome.Iterations))
        {
            output.WriteLine(
                $"{group.Key}: {group.Count()} problems, median {group.Order().ElementAt(group.Count() / 2)} iterations, most {group.Max()}");
        }

        Assert.True(faults.IsEmpty, string.Join("\n", faults.Order()));
        Assert.Equal(3, outcomes.Select(outcome => outcome.Status).Distinct().Count());
    }

    [Fact]
    public void TheProblemOnWhichOneSweepCyclesIsSolved()
    {
        double[] entries =
        [
            2,
            1,
            -2,
            -1,
            -1,
            -2,
            -2,
            -2,
            0,
            1,
            0,
            0,
            1,
            2,
            2,
            0,
            -1,
            -2,
            1,
            2,
            0,
            -2,
            0,
            -2,
            2,
            1,
            1,
            -1,
            -1,
            2,
            0,
            -2,
            0,
            2,
            -2,
            -1,
            -2,
            -2,
            2,
            -1,
        ];
        Problem problem = Problem.Over(5).F(2 * L1.Around(new double[] { 2, 0, 0, 1, 2 })).G(Matrix(Tensor.Create(entries, [8, 5])) >> L1);
        Assert.Null(Judge(problem, SolveStatus.Solved, 10).Fault);
    }

    internal static (Solution<double> Solution, string Fault) Judge(Problem problem, SolveStatus expected, double optimum)
    {
        double highestBound = double.NegativeInfinity;
        Solution<double> solution = problem.Interpret().Solve(new SolveOptions
        {
            Threads = 1,
            MeasureEvery = 1,
            Progress = new Listener(progress => highestBound = Math.Max(highestBound, progress.Bound)),
        });

        // The simplex method's own optimum is only good to about 1e-9.
        string fault = solution.Status != expected ? $"{solution.Status} after {solution.Iterations} with error {solution.Error:E1}, not {expected}"
            : highestBound > optimum + (1e-9 * (1 + Math.Abs(optimum))) ? $"bound {highestBound} above {optimum}"
            : expected == SolveStatus.Solved
                && Math.Abs(solution.Objective - optimum) > (2e-6 * Math.Abs(optimum)) + 1e-9 ? $"objective {solution.Objective} by {solution.Rule}, not {optimum}"
            : null;
        return (solution, fault);
    }
}
