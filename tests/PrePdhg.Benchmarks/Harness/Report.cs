namespace PrePdhg.Benchmarks.Harness;

/// <summary>Runs rows and prints a Markdown table for each group.</summary>
internal static class Report
{
    /// <returns>Whether no row failed. A missed target or a skipped row is no failure.</returns>
    public static bool Run(Row[] rows, Settings settings)
    {
        Console.WriteLine(settings.Quick
            ? "\nQuick mode: sizes are reduced and times include JIT, so the verdicts mean little."
            : $"\nTimes are medians of {settings.Repeats} runs, the two sides in turn, after one untimed run of each, so JIT is left out unless a row says otherwise.");
        Console.WriteLine(
            "Unless a row says otherwise, ours is automatic, in double precision on two threads, and includes creating the solver. Warm means a reused solver.");
        List<string> failed = [];
        foreach (IGrouping<string, Row> group in rows.GroupBy(row => row.Group))
        {
            Header(group.Key, "row", "work", "against", "ours", "theirs", "ratio", "target", "met", "notes");
            failed.AddRange(group.Where(row => !Print(row, settings)).Select(row => row.Name));
        }

        if (failed.Count > 0) Console.Error.WriteLine($"\nFAILED: {string.Join(", ", failed)}");
        return failed.Count == 0;
    }

    public static void Header(string title, params string[] columns)
    {
        Console.WriteLine($"\n## {title}\n");
        Cells(columns);
        Cells([.. columns.Select(_ => "---")]);
    }

    public static void Cells(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    private static bool Print(Row row, Settings settings)
    {
        try
        {
            foreach (Outcome outcome in row.Run(settings)) Print(row.Name, outcome);
            return true;
        }
        catch (SkippedException skipped)
        {
            Cells(row.Name, "", "", "", "", "", "", "skipped", skipped.Message);
            return true;
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or IOException or FormatException)
        {
            Cells(row.Name, "", "", "", "", "", "", "**FAILED**", error.Message.ReplaceLineEndings(" "));
            return false;
        }
    }

    private static void Print(string name, Outcome outcome)
    {
        (Target target, Pair pair) = (outcome.Target, outcome.Figures);
        string bound = !outcome.IsCapped ? "" : target.IsGain ? "at least " : "at most ";
        Cells(
            name,
            outcome.Work,
            outcome.Against,
            Format(pair.Ours, outcome.Unit),
            (outcome.IsCapped ? "at least " : "") + Format(pair.Theirs, outcome.Unit),
            $"{bound}{Digits(target.RatioOf(pair))}{(target.IsGain ? "× better" : "")}",
            target.Limit is { } limit ? (target.IsGain ? $"≥ {limit}×" : $"≤ {limit}") : "",
            target.Limit is null ? "" : target.IsMetBy(pair) ? "yes" : outcome.IsCapped ? "not shown" : "**no**",
            outcome.Note);
    }

    private static string Format(double value, Unit unit) => unit switch
    {
        Unit.Bytes => $"{value / (1 << 20):F0} MiB",
        Unit.Number => Digits(value),
        _ => value switch
        {
            >= 1 => $"{Digits(value)} s",
            >= 1e-3 => $"{Digits(value * 1e3)} ms",
            >= 1e-6 => $"{Digits(value * 1e6)} µs",
            _ => $"{Digits(value * 1e9)} ns",
        },
    };

    private static string Digits(double value) => value >= 100 ? $"{value:F0}" : value is > 0 and < 1e-3 ? $"{value:0.0e0}" : $"{value:G3}";
}
