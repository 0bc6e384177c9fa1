using System.Buffers;
using System.Numerics;
using System.Text;
using System.Text.Json;

namespace PrePdhg.Cli.Running;

/// <summary>The evidence of a solve, for people and as JSON.</summary>
internal sealed record Report(
    SolveStatus Status, int Iterations, double Objective, double Bound, double Infeasibility, double Error, StoppingRule Rule, SolverEngine Engine, double Seconds)
{
    /// <summary>Whether the bound is an upper one.</summary>
    public bool IsMaximum { get; private init; }

    public bool IsProven { get; private init; }

    private bool IsDirect { get; init; }

    // An open gap certifies nothing that was asked for.
    private (string Key, string Words) NamesOfRule => Rule switch
    {
        StoppingRule.CertifiedGap => ("certified_gap", Status == SolveStatus.Solved ? "certified gap" : "gap to the bound"),
        StoppingRule.Residuals => ("residuals", "optimality residuals"),
        _ => ("known_optimum", "against the given optimum"),
    };

    public static Report Of<T>(Solution<T> solution, TimeSpan elapsed)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new(
            solution.Status,
            solution.Iterations,
            solution.Objective,
            solution.Bound,
            solution.Infeasibility,
            solution.Error,
            solution.Rule,
            solution.Engine,
            elapsed.TotalSeconds)
        { IsProven = solution.IsProven };

    /// <summary>For a formula, which has no objective and proves nothing.</summary>
    public static Report Direct(TimeSpan elapsed) =>
        new(SolveStatus.Solved, 0, double.NaN, double.NaN, 0, double.NaN, StoppingRule.Residuals, default, elapsed.TotalSeconds)
        {
            IsDirect = true,
        };

    /// <summary>A later solve's report, with the iterations of both and the first status that is not a success.</summary>
    public Report Then(Report later) => later with
    {
        Status = Status == SolveStatus.Solved ? later.Status : Status,
        Iterations = Iterations + later.Iterations,
        IsProven = IsProven && later.IsProven,
    };

    /// <summary>The report of both problems as one.</summary>
    public Report Plus(Report other) => Then(other) with
    {
        Status = other.Status == SolveStatus.Cancelled ? other.Status : Then(other).Status,
        Objective = Objective + other.Objective,
        Bound = Bound + other.Bound,
        Infeasibility = Math.Max(Infeasibility, other.Infeasibility),
        Error = Math.Max(Error, other.Error),
    };

    /// <summary>The same for minus the objective.</summary>
    public Report Negated() => this with { Objective = 0 - Objective, Bound = 0 - Bound, IsMaximum = true };

    /// <param name="figures">What a verb has to add.</param>
    public string ToJson(params IEnumerable<(string Key, double Value)> figures)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteString("status", IsDirect ? "direct" : Names(Status).Key);
            json.WriteNumber("iterations", Iterations);
            WriteFinite(json, "objective", Objective);
            WriteFinite(json, "bound", Bound);
            WriteFinite(json, "infeasibility", Infeasibility);
            WriteFinite(json, "error", Error);
            json.WriteString("rule", IsDirect ? null : NamesOfRule.Key);
            json.WriteBoolean("proven", IsProven);
            json.WriteString("engine", IsDirect ? null : Engine == SolverEngine.Generated ? "generated" : "interpreted");
            json.WriteNumber("seconds", Seconds);
            foreach ((string key, double value) in figures) WriteFinite(json, key, value);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    public IEnumerable<string> ToLines()
    {
        if (IsDirect)
        {
            yield return $"Computed directly, in {Seconds:F2} s.";
            yield break;
        }

        yield return $"{Names(Status).Words} after {Iterations} iteration{(Iterations == 1 ? "" : "s")}, in {Seconds:F2} s.";
        yield return $"  objective      {Objective:G12}";
        if (double.IsFinite(Bound)) yield return $"  {(IsMaximum ? "upper" : "lower")} bound    {Bound:G12}";
        if (Infeasibility > 0) yield return $"  infeasibility  {Infeasibility:0.0e+00}";
        yield return $"  error          {Error:0.0e+00} ({NamesOfRule.Words})";
        yield return $"  proven         {(IsProven ? "yes" : "no")}";
    }

    private static void WriteFinite(Utf8JsonWriter json, string key, double value)
    {
        if (double.IsFinite(value)) json.WriteNumber(key, value);
        else json.WriteNull(key);
    }

    private static (string Key, string Words) Names(SolveStatus status) => status switch
    {
        SolveStatus.Solved => ("solved", "Solved"),
        SolveStatus.IterationLimit => ("iteration_limit", "Stopped at the iteration limit"),
        SolveStatus.TimeLimit => ("time_limit", "Stopped at the time limit"),
        SolveStatus.Cancelled => ("cancelled", "Cancelled"),
        SolveStatus.Infeasible => ("infeasible", "Found infeasible"),
        SolveStatus.Unbounded => ("unbounded", "Found unbounded"),
        _ => ("numerical_failure", "Failed numerically"),
    };
}
