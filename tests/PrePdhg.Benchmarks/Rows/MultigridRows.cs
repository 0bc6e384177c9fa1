using PrePdhg.Benchmarks.Peers;
using PrePdhg.Benchmarks.Textbook;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>Whether the textbook models have cliffs: their times, and how their iterations grow with the picture.</summary>
internal static class MultigridRows
{
    private const double Tolerance = 1e-4;

    /// <summary>A solve that takes less is timed again.</summary>
    private const double SecondsWorthRepeating = 3;

    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    /// <summary>Each side runs in a process of its own. The rules were tuned on every other model, from the first on.</summary>
    public static IEnumerable<Outcome> BesideRelease(Settings settings)
    {
        using var release = Release.Second();
        Outcome[] outcomes = [.. TextbookModel.All.Select(model => Race(settings, release, model))];
        Outcome MeanOf(string which, Func<int, bool> isIn, Target target) =>
            new($"**geometric mean** of {which}", "release 1.1.0", Pair.GeometricMean(FiguresOf(isIn)), target);
        Pair[] FiguresOf(Func<int, bool> isIn) => [.. outcomes.Where((_, place) => isIn(place)).Select(outcome => outcome.Figures)];
        return
        [
            .. outcomes,
            MeanOf("all", _ => true, Target.Gain(5)),
            MeanOf("the tuned half", place => place % 2 == 0, Target.Gain(1)),
            MeanOf("the other half", place => place % 2 == 1, Target.Gain(1)),
        ];
    }

    public static IEnumerable<Outcome> AtDefaultTolerance(Settings settings)
    {
        int side = TextbookRows.SideOf(settings);
        foreach (TextbookModel model in TextbookModel.All)
        {
            Func<Solver<double>> create = TextbookRows.DataOf(model, side);
            Solution<double> solution = null!;
            double seconds = Timing.Seconds(() => solution = create().Solve(new SolveOptions { Threads = 2, TimeLimit = Minute }));
            string note = $"{solution.Status} after {solution.Iterations} iterations{(solution.IsProven ? "" : ", without a proof")}";
            yield return new($"{model.Name}, {side}², to 1e-6", "a minute", new(seconds, Minute.TotalSeconds), Target.AtMost(1), note);
        }
    }

    public static IEnumerable<Outcome> Growth(Settings settings)
    {
        (int small, int large) = (settings.Pick(256, 32), settings.Pick(2048, 64));
        string[] names = ["inpainting", "strong-rof", "obstacle", "infimal-convolution"];
        foreach (TextbookModel model in TextbookModel.All.Where(model => names.Contains(model.Name)))
        {
            int IterationsAt(int side)
            {
                Solution<double> solution = TextbookRows.DataOf(model, side)().Solve(Trial.Until(Tolerance));
                Check.Solved($"{model.Name} at {side}²", solution);
                return solution.Iterations;
            }

            Pair counts = new(IterationsAt(large), IterationsAt(small));
            yield return new($"{model.Name}, {large}², iterations to 1e-4", $"{small}²", counts, Target.AtMost(2)) { Unit = Unit.Number };
        }
    }

    private static Outcome Race(Settings settings, Release release, TextbookModel model)
    {
        int side = TextbookRows.SideOf(settings);
        double[] pixels = TextbookRows.PhotographOf(model);
        double[] numbers = [side, Tolerance, (settings.Cap ?? Minute).TotalSeconds];
        using var ours = new Peer(Children.ServingTextbook(model.Name), pixels, numbers);
        using var theirs = new Peer(release.Serving(model.Name), pixels, numbers);
        Pair times = new(ours.Seconds(), theirs.Seconds());
        if (times.Theirs < SecondsWorthRepeating) times = Timing.Compare(settings with { IsWarm = true }, ours.Seconds, theirs.Seconds);
        else if (times.Ours < SecondsWorthRepeating) times = times with { Ours = Timing.MedianOf(settings.Repeats, ours.Seconds) };

        Check.That(ours.Result[2] == 1, $"{model.Name} was not solved.");
        bool isCapped = theirs.Result[2] == 0;
        if (!isCapped) Check.Same(model.Name, ours.Result[0], theirs.Result[0], 10 * Tolerance);
        string note = $"{ours.Result[1]} iterations against {theirs.Result[1]}";
        return new($"{model.Name}, {side}², to 1e-4", "release 1.1.0", times, Target.Gain(0.8), note) { IsCapped = isCapped };
    }
}
