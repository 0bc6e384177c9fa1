using System.Text.Json;
using PrePdhg.Benchmarks.Peers;
using PrePdhg.Cli.Verbs;
using PrePdhg.IO.Files;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>Netlib's linear programs against PDLP. Every second one was left out of all tuning.</summary>
internal static class NetlibRows
{
    private const double Tolerance = 1e-6;

    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(3);

    public static IEnumerable<Outcome> Run(Settings settings)
    {
        var data = new Published(settings);
        using var optima = JsonDocument.Parse(File.ReadAllText(data.PathOf("netlib/optima.json")));
        List<Heat> heats = [];
        foreach ((int index, JsonProperty entry) in optima.RootElement.EnumerateObject().Take(settings.Pick(int.MaxValue, 4)).Index())
        {
            LinearProgram program = MpsReader.Read(data.PathOf($"netlib/{entry.Name}.mps.gz"), relaxes: false);
            double? optimum = entry.Value.ValueKind == JsonValueKind.Null ? null : entry.Value.GetDouble();
            Heat heat = Race(settings, entry.Name, program, optimum) with { IsHeldOut = index % 2 == 1 };
            heats.Add(heat);
            if (settings.All) yield return new(entry.Name, "PDLP", heat.Times, Target.None, heat.Note) { IsCapped = !heat.PeerIsRight };
        }

        Heat[] feasible = [.. heats.Where(heat => heat.IsFeasible)];
        Heat[] infeasible = [.. heats.Except(feasible)];
        if (feasible.Length > 0)
        {
            yield return Count($"solved, of {feasible.Length} feasible", feasible);
            yield return new(
                "their time, a failure counting as 3 s",
                "the same",
                Mean(feasible),
                Target.AtMost(0.5),
                Halves(feasible, half => $"{Mean(half).Ratio:G2}"));
        }

        if (infeasible.Length > 0) yield return Count($"found infeasible, of {infeasible.Length}", infeasible);
    }

    private static Pair Mean(Heat[] heats) => Pair.GeometricMean([.. heats.Select(heat => heat.Times)]);

    private static string Halves(Heat[] heats, Func<Heat[], string> figure) =>
        string.Join(
            "; ", heats.GroupBy(heat => heat.IsHeldOut).Select(half => $"{(half.Key ? "held out" : "tuned")}: {figure([.. half])}"));

    private static Outcome Count(string work, Heat[] heats)
    {
        var counts = new Pair(heats.Count(heat => heat.IsRight), heats.Count(heat => heat.PeerIsRight));
        string note = Halves(heats, half => $"{half.Count(heat => heat.IsRight)} of {half.Length}");
        return new(work, "OR-Tools PDLP, one thread", counts, Target.None, note) { Unit = Unit.Number };
    }

    private static Heat Race(Settings settings, string name, LinearProgram program, double? optimum)
    {
        Func<Solver<double>> create = new StatedProgram(program).Model.InDouble!;
        Solution<double> solution = null!;
        double Ours() => Timing.Seconds(() => solution = create().Solve(new SolveOptions { TimeLimit = Limit, Threads = 2 }));
        bool isRight = Ours() < Limit.TotalSeconds && solution.Status is SolveStatus.Solved or SolveStatus.Infeasible;
        RequireNotWrong(name, program, solution, optimum);

        double ours = isRight ? Timing.MedianOf(settings.Repeats, Ours) : Limit.TotalSeconds;
        double? theirs = Peer(program, optimum);
        string note = $"{solution.Status} after {solution.Iterations} iterations, {solution.Rule} {solution.Error:0.0e0}";
        return new Heat(optimum is not null, isRight, theirs is not null, new Pair(ours, theirs ?? Limit.TotalSeconds), note);
    }

    private static void RequireNotWrong(string name, LinearProgram program, Solution<double> solution, double? optimum)
    {
        bool isWrong = solution.Status == SolveStatus.Unbounded
            || solution.Status == (optimum is null ? SolveStatus.Solved : SolveStatus.Infeasible);
        Check.That(!isWrong, $"{name} is reported as {solution.Status}.");
        if (optimum is not { } value) return;
        Check.That(
            solution.Bound <= value + (1e-9 * Math.Abs(value)),
            $"{name}: the bound {solution.Bound:G12} is above the optimum {value:G12}.");
        if (solution.Status != SolveStatus.Solved) return;

        double[] x = Arrays.Flat(solution.X);
        Check.Same(name, ObjectiveOf(program, x), value, Tolerance);
        Check.Within($"{name}, its worst row", WorstMiss(program, x), Tolerance);
    }

    // It gets the loosest tolerance at which its objective is right, however far its rows are missed.
    private static double? Peer(LinearProgram program, double? optimum)
    {
        foreach (double tolerance in optimum is null ? [Tolerance] : (double[])[1e-4, 1e-5, 1e-6, 1e-7, 1e-8])
        {
            (double seconds, double[]? x, bool isInfeasible) = Pdlp.Solve(program, tolerance, Limit);
            if (optimum is not { } value) return isInfeasible ? seconds : null;
            if (x is null) return null;
            if (Math.Abs(ObjectiveOf(program, x) - value) <= Tolerance * Math.Abs(value)) return seconds;
        }

        return null;
    }

    public static double ObjectiveOf(LinearProgram program, double[] x) =>
        program.Constant + Plain.Sum(program.Columns.Count, j => program.Columns[j].Cost * x[j]);

    // Each row against its own terms, or against 1 if they are less.
    public static double WorstMiss(LinearProgram program, double[] x)
    {
        var sums = new (double Value, double Size)[program.Rows.Count];
        foreach ((int row, int column, double value) in program.Entries)
        {
            sums[row].Value += value * x[column];
            sums[row].Size += Math.Abs(value * x[column]);
        }

        static double Miss(Quantity limits, double value, double size) =>
            Math.Max(limits.Lower - value, value - limits.Upper) / Math.Max(size, 1);
        double ofColumns = program.Columns.Select((column, j) => Miss(column, x[j], Math.Abs(x[j]))).Max();
        return Math.Max(ofColumns, program.Rows.Select((row, i) => Miss(row, sums[i].Value, sums[i].Size)).Max());
    }

    private sealed record Heat(bool IsFeasible, bool IsRight, bool PeerIsRight, Pair Times, string Note)
    {
        public bool IsHeldOut { get; init; }
    }
}
