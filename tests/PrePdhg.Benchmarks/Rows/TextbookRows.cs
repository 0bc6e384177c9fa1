using System.Diagnostics;
using System.Globalization;
using PrePdhg.Benchmarks.Textbook;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>What the proof adds to the time and the memory of the textbook models.</summary>
internal static class TextbookRows
{
    private const double Tolerance = 1e-4;

    public static IEnumerable<Outcome> Time(Settings settings)
    {
        int side = SideOf(settings);
        (Outcome Outcome, bool IsProven)[] all = [.. TextbookModel.All.Select(model => Race(settings, model, side))];
        Outcome[] outcomes = Array.ConvertAll(all, each => each.Outcome);
        Pair means = Pair.GeometricMean(Array.ConvertAll(outcomes, outcome => outcome.Figures));
        return
        [
            .. outcomes,
            outcomes[0] with { Work = $"**geometric mean** of {all.Length}", Figures = means, Target = Target.AtMost(1.5), Note = "" },
            new("those that end without a proof", "all", new(all.Count(each => !each.IsProven), all.Length), Target.AtMost(0.1))
            {
                Unit = Unit.Number,
            },
        ];
    }

    public static IEnumerable<Outcome> Memory(Settings settings)
    {
        int side = SideOf(settings);
        foreach (TextbookModel model in TextbookModel.All)
        {
            string[] proven = Children.Textbook(model.Name, side, iterations: 0).Output().Split(' ');
            string[] plain = Children.Textbook(model.Name, side, (int)Parse(proven[1])).Output().Split(' ');
            Pair peaks = new(Parse(proven[0]), Parse(plain[0]));
            yield return new($"{model.Name}, {side}², peak of a process", "as many iterations with no tolerance", peaks, Target.AtMost(1.5))
            {
                Unit = Unit.Bytes,
            };
        }
    }

    public static IEnumerable<Outcome> ColourVideoFrame(Settings settings)
    {
        (int rows, int columns) = (settings.Pick(1080, 108), settings.Pick(1920, 192));
        string[] words = Children.ColourTgv(rows, columns).Output().Split(' ', 2);
        string work = $"colour TGV, {columns} × {rows}, single precision, peak of a process";
        yield return new(work, "2 GB", new(Parse(words[0]), 2e9), Target.AtMost(1), words[1]) { Unit = Unit.Bytes };
    }

    /// <summary>For a process of its own. It solves to the tolerance, unless it is given a count of iterations.</summary>
    public static int PrintPeak(string name, int side, int iterations)
    {
        Func<Solver<double>> create = DataOf(TextbookModel.All.Single(model => model.Name == name), side);
        ForgetPeak();
        SolveOptions options = iterations == 0 ? Trial.Until(Tolerance) : Trial.Until(0) with { MaxIterations = iterations };
        Solution<double> solution = create().Solve(options);
        if (iterations == 0) Check.Solved(name, solution);
        Console.WriteLine($"{Peak()} {solution.Iterations}");
        return 0;
    }

    /// <summary>Likewise. The photograph is repeated to fill the frame.</summary>
    public static int PrintColourTgv(int rows, int columns)
    {
        const int Side = TextbookModel.FullSide;
        double[] pixels = Photographs.Read("astronaut.png").Values;
        double Pixel(int k) => pixels[(k / (rows * columns) * Side * Side) + (k / columns % rows % Side * Side) + (k % columns % Side)];
        Tensor<double> noisy = Scene.Noisy(Arrays.Shaped(Arrays.Tabulate(3 * rows * columns, Pixel), 3, rows, columns), 0.1);

        ForgetPeak();
        Solution<float> solution = Formulations.TgvSolverSingle(noisy, 0.1).Solve(Trial.Until(Tolerance));
        Check.That(solution.IsProven, $"Colour TGV: {solution}");
        Console.WriteLine($"{Peak()} {solution}");
        return 0;
    }

    public static double[] PhotographOf(TextbookModel model) => Photographs.Read($"{model.Photograph}.png").Values;

    public static Func<Solver<double>> DataOf(TextbookModel model, int side) => model.At(PhotographOf(model), side);

    public static int SideOf(Settings settings) => settings.Pick(TextbookModel.FullSide, 32);

    private static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);

    private static long Peak()
    {
        using Process self = Process.GetCurrentProcess();
        return self.PeakWorkingSet64;
    }

    // Making the data must not hide the solver's own peak.
    private static void ForgetPeak()
    {
        GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        if (OperatingSystem.IsLinux()) File.WriteAllText("/proc/self/clear_refs", "5");
    }

    // Each side creates its solver untimed, and then touches whatever memory it needs for the first time.
    private static (Outcome Outcome, bool IsProven) Race(Settings settings, TextbookModel model, int side)
    {
        Func<Solver<double>> create = DataOf(model, side);
        double SecondsOf(SolveOptions options)
        {
            Solver<double> solver = create();
            return Timing.Seconds(() => solver.Solve(options));
        }

        Solution<double> solution = create().Solve(Trial.Until(Tolerance));
        Check.Solved(model.Name, solution);
        (double optimum, int accurate) = Course(create(), solution.Iterations);
        double InTolerances(double value) => (solution.Objective - value) / Math.Abs(optimum) / Tolerance;
        Check.That(solution.Bound <= optimum + (1e-6 * Math.Abs(optimum)), $"{model.Name}: the bound {solution.Bound} is above {optimum}.");

        Settings warm = (solution.Elapsed.TotalSeconds > 1 ? settings.Briefly() : settings) with { IsWarm = true };
        Pair times = Timing.Compare(warm, () => SecondsOf(Trial.Until(Tolerance)), () => SecondsOf(Trial.Exactly(accurate)));
        string note = $"{solution.Iterations} iterations against {accurate}; "
            + $"the gap is {InTolerances(solution.Bound):F1} tolerances and the error {InTolerances(optimum):F2}";
        string work = $"{model.Name}, {side}², to 1e-4";
        return (new Outcome(work, "the iterations until the error is that small", times, Target.AtMost(3), note), solution.IsProven);
    }

    // The optimum is taken from a run three times as long. Its error only flatters the count that ours is compared with.
    private static (double Optimum, int Accurate) Course(Solver<double> solver, int iterations)
    {
        List<SolveProgress> course = [];
        SolveOptions options = Trial.Exactly(Math.Max(3 * iterations, 400));
        solver.Solve(options with { MeasureEvery = Math.Max(iterations / 50, 2), Progress = new Listener(course.Add) });

        double optimum = course[^1].Infeasibility > 0 ? course[^1].Objective : course.Skip(course.Count / 2).Min(point => point.Objective);
        double ErrorOf(SolveProgress point) => Math.Max(Math.Abs((point.Objective / optimum) - 1), point.Infeasibility);
        return (optimum, course.First(point => point.Iteration > 0 && ErrorOf(point) <= Tolerance).Iteration);
    }
}
