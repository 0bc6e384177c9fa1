using System.Diagnostics;
using System.Globalization;
using PrePdhg.Benchmarks.Peers;
using static PrePdhg.Functions;
using static PrePdhg.Operators;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>What it costs that a problem's structure, or its number of terms, is only known at run time.</summary>
internal static partial class DeclarationRows
{
    public static IEnumerable<Outcome> Compiling(Settings settings)
    {
        double[][] runs = [.. Enumerable.Range(0, settings.Pick(3, 1)).Select(_ => Figures("compile"))];
        double Median(int figure) => runs.Select(run => run[figure]).Order().ElementAt(runs.Length / 2);
        yield return new("Compile() of the README's problem in a fresh process", "3 s", new(Median(0), 3), Target.AtMost(1));
        yield return new("the same again, from the cache", "10 ms", new(Median(1), 0.01), Target.AtMost(1));

        int side = settings.Pick(1024, 64);
        Tensor<double> noisy = Arrays.Shaped(Synthetic.NoisyPicture(side), side, side);
        (Solver<double> compiled, Solver<double> generated) = (Denoise(noisy, 1).Compile(), DenoiseSolver(noisy, 1));
        Pair times = Timing.Compare(settings, () => SecondsOf(compiled), () => SecondsOf(generated));
        yield return new($"TV-L1, {side}², 200 iterations after Compile(), warm", "the generated solver", times, Target.AtMost(1.05));
    }

    public static IEnumerable<Outcome> LikeTerms(Settings settings)
    {
        int count = settings.Pick(10_000, 100);
        foreach (string engine in new[] { "generated", "interpreted" })
        {
            (double[] some, double[] more) = (Figures("median", engine, $"{count}"), Figures("median", engine, $"{10 * count}"));
            yield return new(
                $"the median of {count} points, {engine}: peak memory",
                "200 MB",
                new(some[0], 2e8),
                Target.AtMost(1))
            { Unit = Unit.Bytes };
            yield return new(
                $"that of {10 * count}: set-up and 200 iterations, warm", $"{count} points", new(more[1], some[1]), Target.AtMost(15));
        }
    }

    public static int PrintCompiling()
    {
        Tensor<double> noisy = Tensor.Create(new double[] { 0, 0, 0, 0, 5, 0, 0, 0, 0 }, [3, 3]);
        double first = Timing.Seconds(() => Denoise(noisy, 1).Compile());
        double second = Timing.Seconds(() => Denoise(noisy, 2).Compile());
        Check.Certified("the compiled solver", Denoise(noisy, 1).Compile().Solve());
        Console.WriteLine(FormattableString.Invariant($"{first} {second}"));
        return 0;
    }

    public static int PrintMedian(bool isGenerated, int count)
    {
        var random = new Random(1);
        double[][] points = [.. Enumerable.Range(0, count).Select(_ => new[] { random.NextDouble(), random.NextDouble() })];
        Solver<double> Create() => isGenerated ? MedianSolver(points) : Median(points).Interpret();
        Check.That(Create().Solve().Status == SolveStatus.Solved, "The median was not solved.");

        using Process self = Process.GetCurrentProcess();
        long peak = self.PeakWorkingSet64;
        Console.WriteLine(FormattableString.Invariant($"{peak} {Timing.Seconds(() => SecondsOf(Create()))}"));
        return 0;
    }

    [GenerateSolver]
    private static Problem Denoise(Tensor<double> noisy, double lambda) =>
        Problem.Over(noisy.Lengths).F(lambda * L1.Around(noisy)).G(Gradient2D >> L1);

    [GenerateSolver]
    private static Problem Median(double[][] points) => points.Aggregate(Problem.Over(2), (problem, point) => problem.G(L2.Around(point)));

    private static double SecondsOf(Solver<double> solver) => Timing.Seconds(() => solver.Solve(Trial.Exactly(200)));

    private static double[] Figures(params string[] job) =>
        Array.ConvertAll(
            Command.Self([Children.Flag, .. job]).Output().Split(' '), word => double.Parse(word, CultureInfo.InvariantCulture));
}
