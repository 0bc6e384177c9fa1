using PrePdhg.IO.Files;
using Lp = Google.OrTools.LinearSolver;

namespace PrePdhg.Benchmarks.Peers;

/// <summary>The PDLP of OR-Tools. Its times leave out building the model.</summary>
internal static class Pdlp
{
    /// <summary>
    /// Anisotropic TV-L1 with λ = 1 as a linear program: u = b + p − n and Du = s − t, with the least sum of p, n, s, t ≥ 0.
    /// </summary>
    /// <returns>The seconds of the solve, and u, or null if the time ran out.</returns>
    public static (double Seconds, double[]? Answer) Solve(double[] noisy, int side, double tolerance, TimeSpan cap)
    {
        using Lp.Solver solver = Create(tolerance, cap, threads: 2);
        Lp.Variable[] above = [.. noisy.Select(_ => Part(solver))], below = [.. noisy.Select(_ => Part(solver))];
        void AddDifference(int from, int to)
        {
            Lp.Constraint equation = solver.MakeConstraint(noisy[from] - noisy[to], noisy[from] - noisy[to]);
            foreach (Lp.Variable plus in new[] { above[to], below[from], Part(solver) }) equation.SetCoefficient(plus, 1);
            foreach (Lp.Variable minus in new[] { below[to], above[from], Part(solver) }) equation.SetCoefficient(minus, -1);
        }

        for (int index = 0; index < noisy.Length; index++)
        {
            if (index + side < noisy.Length) AddDifference(index, index + side);
            if ((index + 1) % side != 0) AddDifference(index, index + 1);
        }

        Lp.Solver.ResultStatus status = default;
        double seconds = Timing.Seconds(() => status = solver.Solve());
        if (status == Lp.Solver.ResultStatus.OPTIMAL)
        {
            return (seconds, Arrays.Tabulate(noisy.Length, i => noisy[i] + above[i].SolutionValue() - below[i].SolutionValue()));
        }

        Check.That(seconds >= 0.95 * cap.TotalSeconds, $"PDLP ended as {status} before its time was up.");
        return (seconds, null);
    }

    /// <summary>A program that minimises. On one this small, more threads only slow it.</summary>
    public static (double Seconds, double[]? Answer, bool IsInfeasible) Solve(LinearProgram program, double tolerance, TimeSpan cap)
    {
        using Lp.Solver solver = Create(tolerance, cap, threads: 1);
        Lp.Variable[] x = [.. program.Columns.Select(column => solver.MakeNumVar(column.Lower, column.Upper, ""))];
        Lp.Constraint[] rows = [.. program.Rows.Select(row => solver.MakeConstraint(row.Lower, row.Upper))];
        foreach ((int j, Quantity column) in program.Columns.Index()) solver.Objective().SetCoefficient(x[j], column.Cost);
        foreach ((int row, int column, double value) in program.Entries) rows[row].SetCoefficient(x[column], value);

        Lp.Solver.ResultStatus status = default;
        double seconds = Timing.Seconds(() => status = solver.Solve());
        double[]? answer = status == Lp.Solver.ResultStatus.OPTIMAL ? Array.ConvertAll(x, entry => entry.SolutionValue()) : null;
        return (seconds, answer, status == Lp.Solver.ResultStatus.INFEASIBLE);
    }

    private static Lp.Solver Create(double tolerance, TimeSpan cap, int threads)
    {
        Lp.Solver solver = Lp.Solver.CreateSolver("PDLP") ?? throw new SkippedException("This build of OR-Tools has no PDLP.");
        solver.SetTimeLimit((long)cap.TotalMilliseconds);
        string criteria = $"simple_optimality_criteria {{ eps_optimal_relative: {tolerance} eps_optimal_absolute: 0 }}";
        Check.That(
            solver.SetSolverSpecificParametersAsString($"num_threads: {threads} termination_criteria {{ {criteria} }}"),
            "PDLP refused its parameters.");
        return solver;
    }

    private static Lp.Variable Part(Lp.Solver solver)
    {
        Lp.Variable part = solver.MakeNumVar(0, double.PositiveInfinity, "");
        solver.Objective().SetCoefficient(part, 1);
        return part;
    }
}
