using System.Globalization;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>Very large and very small problems, and several at once.</summary>
internal static class ScaleRows
{
    public static IEnumerable<Outcome> Growth(Settings settings)
    {
        (int image, int volume) = (settings.Pick(1024, 128), settings.Pick(64, 16));
        (Trial Trial, double Updates)[] cases =
            [Fixed(image, 2, 1024), Fixed(4 * image, 2, 256), Fixed(volume, 3, 1024), Fixed(4 * volume, 3, 256)];
        double[] seconds = Timing.Medians(settings, [.. cases.Select(each => (Func<double>)(() => each.Trial.Seconds() / each.Updates))]);
        foreach ((Trial trial, _) in cases)
        {
            Check.Within("recomputed objective", Math.Abs((trial.Objective / trial.Last.Objective) - 1), 1e-9);
        }

        const string Work = "per entry and iteration, fixed steps, warm";
        yield return new($"TV-L1, {4 * image}², {Work}", $"{image}²", new(seconds[1], seconds[0]), Target.AtMost(1.5));
        yield return new($"TV-L1, {4 * volume}³, {Work}", $"{volume}³", new(seconds[3], seconds[2]), Target.AtMost(1.5));
        yield return new(
            $"TV-L1, {4 * volume}³, {Work}",
            $"{image}²",
            new(seconds[3], seconds[0]),
            Target.AtMost(2),
            "an entry has three differences in place of two");
    }

    public static IEnumerable<Outcome> PeakMemory(Settings settings)
    {
        (int image, int volume) = (settings.Pick(4096, 1024), settings.Pick(256, 96));
        yield return Peak($"anisotropic TV-L1, {image}²", "TV-L1", image, 2, 10);
        yield return Peak($"isotropic ROF, {image}²", "ROF", image, 2, 10);
        yield return Peak($"anisotropic TV-L1, {volume}³", "volume", volume, 3, 10);
    }

    public static IEnumerable<Outcome> Small(Settings settings)
    {
        int calls = settings.Pick(200, 10);
        Instance instance = Instance.Denoising(Synthetic.NoisyPicture(64), 64, 1);
        Solver<double> solver = instance.Create(null);
        SolveOptions two = Trial.Until(instance.Tolerance), one = two with { Threads = 1 }, empty = two with { MaxIterations = 0 };
        double[] seconds = Timing.Medians(
            settings,
            [.. new[] { two, one, empty }.Select(options => (Func<double>)(() => Timing.Mean(calls, () => solver.Solve(options))))]);
        Trial check = Trial.Warm(instance, two);
        Check.Certified(instance.Name, check.Last);
        Check.Same(instance.Name, check.Objective, Trial.Warm(instance, one).Objective, 0);
        yield return new(
            "TV-L1, 64², certified 1e-6, warm",
            "one thread",
            new(seconds[0], seconds[1]),
            Target.AtMost(1.1),
            $"{check.Last.Iterations} iterations");
        yield return new(
            "the same with no iterations: start, one measurement and the answer",
            "the whole solve",
            new(seconds[2], seconds[0]),
            Target.AtMost(0.05));
    }

    public static IEnumerable<Outcome> Concurrent(Settings settings)
    {
        int side = settings.Pick(1024, 256);
        Instance instance = Instance.Denoising(Synthetic.NoisyPicture(side), side, 1);
        SolveOptions options = Trial.Exactly(256);
        Solution<double>[] together = new Solution<double>[2], inTurn = new Solution<double>[2];
        void AtOnce()
        {
            var other = new Thread(() => together[0] = instance.Create(null).Solve(options));
            other.Start();
            together[1] = instance.Create(null).Solve(options);
            other.Join();
        }

        Pair times = Timing.Compare(
            settings,
            () => Timing.Seconds(AtOnce),
            () => Timing.Seconds(() => inTurn = [.. inTurn.Select(_ => instance.Create(null).Solve(options))]));
        foreach ((Solution<double> ours, Solution<double> theirs) in together.Zip(inTurn))
        {
            Check.Same(instance.Name, instance.Objective(Arrays.Flat(ours.X)), instance.Objective(Arrays.Flat(theirs.X)), 0);
        }

        yield return new(
            $"two solves at once of TV-L1, {side}², 256 iterations, two threads each", "one after the other", times, Target.AtMost(1.3));
    }

    private static (Trial Trial, double Updates) Fixed(int side, int axes, int iterations)
    {
        Instance instance = axes == 2
            ? Instance.Denoising(Synthetic.NoisyPicture(side), side, 1)
            : Instance.Volume(Synthetic.NoisyVolume(side), side);
        return (Trial.Warm(instance, Trial.Exactly(iterations), Published.TvL1Method), Math.Pow(side, axes) * iterations);
    }

    private static Outcome Peak(string work, string model, int side, int axes, double most)
    {
        double peak = double.Parse(Children.Memory(model, side).Output().Split(' ')[0], CultureInfo.InvariantCulture);
        return new(
            $"{work}, peak resident memory",
            "the data as doubles",
            new(peak, sizeof(double) * Math.Pow(side, axes)),
            Target.AtMost(most),
            "a whole process, with the runtime, the input and the answer")
        {
            Unit = Unit.Bytes,
        };
    }
}
