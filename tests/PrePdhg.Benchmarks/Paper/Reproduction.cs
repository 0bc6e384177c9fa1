using PrePdhg.IO.Files;
using PrePdhg.IO.Plotting;

namespace PrePdhg.Benchmarks.Paper;

/// <summary>Runs the experiments of Liu, Xu and Yin, prints their counts beside ours, and draws the convergence.</summary>
internal static class Reproduction
{
    private const int TransportIterations = 100_000;

    /// <returns>Whether every experiment ran and passed its checks.</returns>
    public static bool Run(Settings settings)
    {
        var data = new Published(settings);
        Action[] parts =
        [
            () => Print(Table.One(data), settings),
            () => Print(Table.Two(data), settings),
            () => PrintFigure7(data.Transport(), settings),
            () => Print(Table.Three(data), settings),
        ];
        int failures = parts.Count(part => !Succeeds(part));
        if (failures < parts.Length) Console.WriteLine($"\nThe plots are in {settings.Out}.");
        return failures == 0;
    }

    private static bool Succeeds(Action part)
    {
        try
        {
            part();
            return true;
        }
        catch (Exception error)
            when (error is SkippedException or InvalidOperationException or ArgumentException or InputException or IOException or UnauthorizedAccessException)
        {
            Console.Error.WriteLine($"\nFAILED: {error.Message}");
            return false;
        }
    }

    private static void Print(Table table, Settings settings)
    {
        Report.Header(
            $"Table {table.Number}: {table.Instance.Name}, iterations to {table.Instance.Tolerance:0e0}",
            "method",
            "settings",
            "printed",
            "measured",
            "difference");
        List<Series> curves = [];
        foreach (Entry entry in table.Entries)
        {
            if (entry.IsSlow && !settings.All)
            {
                Report.Cells(entry.Method, entry.Steps, $"{entry.Printed}", "needs `--all`", "");
                continue;
            }

            Course course = Counting.ToOptimum(table.Instance, entry.Create(), settings.Cap, entry.MeasureEvery);
            bool isSolved = course.End.Status == SolveStatus.Solved;
            string measured = isSolved
                ? $"{course.Iterations}"
                : $"{course.End.Status} at {course.Iterations}, error {course.End.Error:0.0e0}";
            Report.Cells(
                entry.Method,
                entry.Steps,
                $"{entry.Printed}",
                measured,
                isSolved ? $"{((double)course.Iterations / entry.Printed) - 1:+0.0%;-0.0%;0.0%}" : "");
            curves.Add(new Series(
                entry.Method,
                [.. course.Errors.Select(point => (double)point.Iteration)],
                [.. course.Errors.Select(point => point.Error)]));
        }

        Plot(settings, $"table-{table.Number}.png", $"Table {table.Number}: {table.Instance.Name}", "relative error", curves);
    }

    private static void PrintFigure7(Instance instance, Settings settings)
    {
        Report.Header("Figure 7: transport, τ = 3e-6", "method", "iterations", "error", "infeasibility");
        List<Series> errors = [], violations = [];
        foreach ((string name, Method method) in new[] { ("PDHG", Method.Pdhg(3e-6)), ("iPrePDHG", Published.TransportMethod) })
        {
            List<SolveProgress> history = [];
            Trial trial = Trial.Fresh(
                instance,
                Trial.Exactly(settings.Pick(TransportIterations, 10_000)) with
                {
                    MeasureEvery = 100,
                    TimeLimit = settings.Cap,
                    Progress = new Listener(history.Add),
                },
                method);
            double ErrorOf(double objective) => Math.Abs((objective / instance.Optimum) - 1);
            Check.Same(
                "the last infeasibility, recomputed and reported",
                instance.Infeasibility(Arrays.Flat(trial.Last.X)),
                trial.Last.Infeasibility,
                1e-3);
            Check.Same("the last objective, recomputed and plotted", trial.Objective, history[^1].Objective, 1e-9);
            foreach (SolveProgress point in history.Where(point => point.Iteration is 1000 or 10_000 or TransportIterations))
            {
                Report.Cells(name, $"{point.Iteration}", $"{ErrorOf(point.Objective):0.0e0}", $"{point.Infeasibility:0.0e0}");
            }

            double[] iterations = [.. history.Select(point => (double)point.Iteration)];
            errors.Add(new Series(name, iterations, [.. history.Select(point => ErrorOf(point.Objective))]));
            violations.Add(new Series(name, iterations, [.. history.Select(point => point.Infeasibility)]));
        }

        Plot(settings, "figure-7-error.png", "Figure 7: the distance", "relative error", errors);
        Plot(settings, "figure-7-infeasibility.png", "Figure 7: the constraint", "relative violation", violations);
    }

    private static void Plot(Settings settings, string name, string title, string quantity, List<Series> curves)
    {
        Directory.CreateDirectory(settings.Out);
        using FileStream file = File.Create(Path.Join(settings.Out, name));
        PngWriter.Write(file, Chart.Draw(title, "iteration", quantity, curves, logX: true, logY: true));
    }
}
