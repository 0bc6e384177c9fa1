namespace PrePdhg.Benchmarks.Harness;

/// <summary>A solve that can be timed again and again, and that keeps its last answer for checking.</summary>
internal sealed class Trial(Instance instance, Func<Solution<double>> solve)
{
    private Solution<double>? last;

    public Solution<double> Last => last ??= solve();

    /// <summary>The objective of the last answer by plain code, which must be the one that the solver reported.</summary>
    public double Objective =>
        Check.Same($"{instance.Name}, recomputed and reported", instance.Objective(Arrays.Flat(Last.X)), Last.Objective, 1e-9);

    /// <summary>The last answer's distance from the known optimum, or its infeasibility if that is larger.</summary>
    public double Error => instance.ErrorOf(Arrays.Flat(Last.X));

    public static SolveOptions Exactly(int iterations) =>
        new() { Tolerance = 0, MaxIterations = iterations, KeepBest = false, Threads = 2 };

    public static SolveOptions Until(double tolerance) => new() { Tolerance = tolerance, Threads = 2 };

    public static Trial Fresh(Instance instance, SolveOptions options, Method? method = null) =>
        new(instance, () => Generated(instance.Create(method).Solve(options)));

    public static Trial Warm(Instance instance, SolveOptions options, Method? method = null)
    {
        Solver<double> solver = instance.Create(method);
        return new(instance, () => Generated(solver.Solve(options)));
    }

    public double Seconds()
    {
        last = null;
        return Timing.Seconds(() => last = solve());
    }

    private static Solution<double> Generated(Solution<double> solution)
    {
        Check.That(solution.Engine == SolverEngine.Generated, "The solve ran in the interpreter.");
        return solution;
    }
}
