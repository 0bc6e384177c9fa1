namespace PrePdhg.Benchmarks.Harness;

/// <summary>Finds how many iterations a goal takes, so that timed runs need not measure at each.</summary>
internal static class Counting
{
    public const int Coarse = 16;

    private const int MostAutomatic = 20_000, MostFixed = 1_000_000;

    /// <summary>The first iteration of the automatic method that meets the goal.</summary>
    public static int First(Instance instance, Func<SolveProgress, bool> goal)
    {
        using var reached = new CancellationTokenSource();
        var listener = new Listener(progress =>
        {
            if (goal(progress)) reached.Cancel();
        });
        Solution<double> solution = instance.Create(null)
            .Solve(Trial.Exactly(MostAutomatic) with { MeasureEvery = 1, Progress = listener }, reached.Token);
        Check.That(reached.IsCancellationRequested, $"{instance.Name}: the goal was not reached in {solution.Iterations} iterations.");
        return solution.Iterations;
    }

    /// <summary>
    /// Runs a method with fixed steps to within the tolerance of the known optimum. Its whole state is x and z,
    /// so it is measured coarsely down to twice the tolerance and continued from there, measured at each iteration.
    /// </summary>
    public static Course ToOptimum(Instance instance, Solver<double> solver, TimeSpan? cap = null, int every = Coarse)
    {
        List<(int Iteration, double Error)> errors = [];
        int before = 0;
        SolveOptions exact = Trial.Until(instance.Tolerance) with
        {
            Optimum = instance.Optimum,
            MaxIterations = MostFixed,
            TimeLimit = cap,
            KeepBest = false,
            Progress = new Listener(progress => errors.Add((before + progress.Iteration, progress.Error))),
        };
        Solution<double> solution = solver.Solve(exact with { Tolerance = 2 * instance.Tolerance, MeasureEvery = every });
        if (solution.Status != SolveStatus.Solved) return new Course(solution.Iterations, solution, errors);

        bool hasOvershot = solution.Error <= instance.Tolerance;
        if (hasOvershot) errors.Clear();
        else before = solution.Iterations;
        solution = solver.Solve(hasOvershot
            ? exact
            : exact with
            {
                Start = Start.From(solution),
                TimeLimit = cap is { } most ? TimeSpan.FromTicks(Math.Max(0, (most - solution.Elapsed).Ticks)) : null,
            });
        if (solution.Status == SolveStatus.Solved)
        {
            Check.Within(instance.Name, instance.ErrorOf(Arrays.Flat(solution.X)), 1.001 * instance.Tolerance);
        }

        return new Course(before + solution.Iterations, solution, errors);
    }
}

/// <summary>A run towards a known optimum, with the errors measured on the way.</summary>
internal sealed record Course(int Iterations, Solution<double> End, List<(int Iteration, double Error)> Errors);

/// <summary>Unlike <see cref="Progress{T}"/>, it is called on the solving thread.</summary>
internal sealed class Listener(Action<SolveProgress> hear) : IProgress<SolveProgress>
{
    public void Report(SolveProgress value) => hear(value);
}
