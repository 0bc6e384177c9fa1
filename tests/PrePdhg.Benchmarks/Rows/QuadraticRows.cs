using System.Text.Json;
using PrePdhg.Cli.Verbs;
using PrePdhg.IO.Files;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>The quadratic programs of Maros and Mészáros, held to their published optima.</summary>
internal static class QuadraticRows
{
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(5);

    public static IEnumerable<Outcome> Run(Settings settings)
    {
        var data = new Published(settings);
        using var optima = JsonDocument.Parse(File.ReadAllText(data.PathOf("quadratic/optima.json")));
        List<(string Name, bool IsSolved, bool IsProven, double Seconds)> runs = [];
        foreach (JsonProperty entry in optima.RootElement.EnumerateObject().Take(settings.Pick(int.MaxValue, 4)))
        {
            LinearProgram program = MpsReader.Read(data.PathOf($"quadratic/{entry.Name}.qps.gz"), relaxes: false);
            Func<Solver<double>> create = new StatedProgram(program).Model.InDouble!;
            Solution<double> solution = null!;
            double seconds = Timing.Seconds(() => solution = create().Solve(new SolveOptions { TimeLimit = Limit, Threads = 2 }));
            RequireNotWrong(entry.Name, program, solution, entry.Value.GetDouble());
            runs.Add((entry.Name, solution.Status == SolveStatus.Solved && seconds <= Limit.TotalSeconds, solution.IsProven, seconds));

            string note = $"{solution.Status} after {solution.Iterations} iterations, {solution.Rule} {solution.Error:0.0e0}";
            if (settings.All) yield return new(entry.Name, "the limit", new Pair(seconds, Limit.TotalSeconds), Target.None, note);
        }

        double mean = Math.Exp(runs.Average(run => Math.Log(run.Seconds)));
        string unsolved = string.Join(", ", runs.Where(run => !run.IsSolved).Select(run => run.Name).DefaultIfEmpty("none"));
        string summary = $"{runs.Count(run => run.IsProven)} proven; {mean:G2} s on the geometric mean; short: {unsolved}";
        var counts = new Pair(runs.Count(run => run.IsSolved), runs.Count);
        yield return new("solved within 5 s", "all", counts, Target.None, summary) { Unit = Unit.Number };
    }

    // The optima have eight digits, and one is zero but for rounding.
    private static void RequireNotWrong(string name, LinearProgram program, Solution<double> solution, double optimum)
    {
        double size = Math.Max(Math.Abs(optimum), 1e-6);
        Check.That(solution.Status is not (SolveStatus.Infeasible or SolveStatus.Unbounded), $"{name} is reported as {solution.Status}.");
        Check.That(solution.Bound <= optimum + (1e-7 * size), $"{name}: the bound {solution.Bound:G12} is above {optimum:G12}.");
        if (solution.Status != SolveStatus.Solved) return;

        double[] x = Arrays.Flat(solution.X);
        double quadratic = program.Quadratic.Sum(entry => x[entry.Row] * entry.Value * x[entry.Column]) / 2;
        double excess = (NetlibRows.ObjectiveOf(program, x) + quadratic - optimum) / size;
        double miss = NetlibRows.WorstMiss(program, x);
        Check.Within($"{name}, its worst row", miss, 1e-6);

        // A point that all but meets its rows shows where a published value is too high, as those of gouldqp2 and hues-mod are.
        Check.Within($"{name}, its objective", miss < 1e-9 ? excess : Math.Abs(excess), 1.1e-6);
    }
}
