using System.Globalization;
using PrePdhg.Benchmarks.Peers;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>Against a kernel written by hand for one problem and one size.</summary>
internal static class YardstickRows
{
    public const int Iterations = 544;

    /// <summary>The yardstick prints the median of this many runs, so our warm side does the same.</summary>
    private const int RunsPerCall = 7;

    public static IEnumerable<Outcome> WarmAndFresh(Settings settings)
    {
        var data = new Published(settings);
        Instance instance = data.TvL1();
        Command yardstick = Yardstick(settings);
        Trial warm = Trial.Warm(instance, Trial.Exactly(Iterations), Published.TvL1Method);
        string options = $"--method iprepdhg --tau 0.01 --sweeps 1 --start zero --tol 0 --max-iterations {Iterations}";
        ToolRun? fresh = null;
        double[] seconds = Timing.Medians(
            settings,
            () => Timing.MedianOf(settings.Pick(RunsPerCall, 1), warm.Seconds),
            () => SecondsOf(yardstick),
            () => Timing.MedianOf(settings.Pick(3, 1), () =>
                (fresh = InstalledTool.Run(settings, "denoise", data.PathOf("man-noisy.png"), options)).Seconds));
        Check.Within("warm", warm.Error, instance.Tolerance);
        Check.Within("installed", instance.ErrorOf(fresh!.Answer), instance.Tolerance);
        yield return new(
            $"TV-L1, {Iterations} fixed iterations, warm",
            "hand-written kernel",
            new(seconds[0], seconds[1]),
            Target.AtMost(0.8),
            $"error {warm.Error:0.00e0}");
        yield return new(
            "the same from the installed tool",
            "hand-written kernel, warm",
            new(seconds[2], seconds[1]),
            Target.AtMost(1.2),
            fresh.Note);
    }

    public static IEnumerable<Outcome> WithoutAvx512(Settings settings)
    {
        var data = new Published(settings);
        (Instance instance, double[] noisy) = (data.TvL1(), data.Read("man-noisy.png"));
        using (var narrow = new Peer(Children.TvL1(automatic: true) with { WithoutAvx512 = true }, noisy))
        using (var wide = new Peer(Children.TvL1(automatic: true), noisy))
        {
            Check.That(!narrow.Name.StartsWith("512", StringComparison.Ordinal), "AVX-512 stayed on.");
            Pair times = Timing.Compare(settings, narrow.Seconds, wide.Seconds);
            Check.Within("AVX-512 off", Math.Max(instance.ErrorOf(narrow.Result), instance.ErrorOf(wide.Result)), instance.Tolerance);
            yield return new($"TV-L1, certified 1e-6, {narrow.Name}", $"ours with {wide.Name}", times, Target.None);
        }

        Command yardstick = Yardstick(settings) with { WithoutAvx512 = true };
        using var ours = new Peer(Children.TvL1(automatic: false) with { WithoutAvx512 = true }, noisy);
        Pair pair =
            Timing.Compare(settings, () => Timing.MedianOf(settings.Pick(RunsPerCall, 1), ours.Seconds), () => SecondsOf(yardstick));
        Check.Within("AVX-512 off", instance.ErrorOf(ours.Result), instance.Tolerance);
        yield return new(
            $"TV-L1, {Iterations} fixed iterations, warm, {ours.Name}", "hand-written kernel, AVX-512 off", pair, Target.AtMost(1));
    }

    private static Command Yardstick(Settings settings) =>
        File.Exists(settings.Yardstick)
            ? new Command(settings.Yardstick, "2")
            : throw new SkippedException($"There is no {settings.Yardstick}; give it with --yardstick.");

    // It ends with an error code unless its own objective is within 1e-6 of the optimum.
    private static double SecondsOf(Command yardstick) => double.Parse(yardstick.Output().Split('\n')[^1], CultureInfo.InvariantCulture);
}
