using System.Globalization;
using PrePdhg.Benchmarks.Peers;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>Deblurring and CT against release 1.0.0, at real sizes, and with real edges.</summary>
internal static class ImagingRows
{
    private const int KernelWidth = 9;
    private static readonly double[] Kernel = Synthetic.Bump(KernelWidth, KernelWidth / 2, KernelWidth / 2, 2);

    public static IEnumerable<Outcome> Deblurring(Settings settings)
    {
        int side = settings.Pick(512, 64);
        double[] picture = Photograph(settings, side);
        double[] blurred = Plain.Convolve(picture, side, Kernel, KernelWidth);
        double[] noisy = Synthetic.WithGaussianNoise(blurred, 0.01);
        var random = new Random(5);
        double[] counts = Array.ConvertAll(blurred, value =>
            Math.Max(0, Math.Round((200 * value) + (Math.Sqrt(200 * value) * Synthetic.Gaussian(random)))));
        (string Problem, double[] Data, double Weight)[] cases =
        [
            ("TV deblurring", noisy, 1000),
            ("Poisson deblurring", counts, 0.02),
            ("wavelet deblurring", noisy, 1000),
            ("super-resolution", Array.ConvertAll(Imaging.EverySecond(side), index => noisy[index]), 2000),
            ("TV under a ball", Synthetic.WithGaussianNoise(picture, 0.1), 0.1 * side),
        ];

        using var release = Release.First();
        Race[] races = Array.ConvertAll(cases, each => Run(settings, release, each.Problem, each.Data, side, each.Weight, tolerance: 1e-4));
        foreach (Race race in races) yield return race.Stopping(Target.Gain(1));
        yield return Mean("until each stops", [.. races.Select(race => race.ToStop)]);
        foreach (Race race in races) yield return race.Reaching(Target.Gain(1));
        yield return Mean("until within the tolerance", [.. races.Select(race => race.ToGoal)]);
    }

    public static IEnumerable<Outcome> Tomography(Settings settings)
    {
        (int side, int views) = (settings.Pick(512, 64), settings.Pick(360, 48));
        Tensor<double> exact = Operators.Matrix(Imaging.Projector(side, views))
            .Apply(Arrays.Shaped(Photograph(settings, side), side, side));

        // The release takes over a minute, so each side runs once, with its JIT.
        using var release = Release.First();
        Race race =
            Run(settings.Once(), release, "CT", Synthetic.WithGaussianNoise(Arrays.Flat(exact), 0.5), side, weight: 10, tolerance: 1e-3);
        yield return race.Stopping(Target.Gain(5));
        yield return race.Reaching(Target.Gain(5));
        yield return new(
            $"{race.Work}, peak resident memory",
            "300 MB",
            new(race.Peak.Ours, 300e6),
            Target.AtMost(1),
            $"the release takes {race.Peak.Theirs / 1e6:F0} MB")
        {
            Unit = Unit.Bytes,
        };
    }

    public static IEnumerable<Outcome> LargeScans(Settings settings)
    {
        yield return LargeScan(settings.Pick(2048, 256), settings.Pick(1500, 100), isCone: false);
        yield return LargeScan(settings.Pick(256, 32), settings.Pick(360, 40), isCone: true);
    }

    public static IEnumerable<Outcome> Edges(Settings settings)
    {
        const int Margin = 16;
        int side = settings.Pick(512, 96);
        double[] picture = Photograph(settings, side);
        double[] Cropped(double[] image, int width, int margin) =>
            Arrays.Flat(Operators.Crop(margin).Apply(Arrays.Shaped(image, width, width)));
        double[] seen = Synthetic.WithGaussianNoise(Cropped(Plain.Convolve(picture, side, Kernel, KernelWidth), side, Margin), 0.002);
        double Error(double[] image) => 2 * Plain.Distance(image, Cropped(picture, side, Margin), Fidelity.L2) / image.Length;

        int inner = side - (2 * Margin);
        foreach (EdgeRule edges in new[] { EdgeRule.Periodic, EdgeRule.Reflect, EdgeRule.Unknown })
        {
            Solution<double> solution = Problems.DeblurWithEdgesSolver(
                Arrays.Shaped(seen, inner, inner), Arrays.Shaped(Kernel, KernelWidth, KernelWidth), 10_000, edges).Solve(Trial.Until(1e-4));
            Check.Solved($"{edges} edges", solution);
            int width = (int)solution.X.Lengths[0];
            Target target = edges == EdgeRule.Unknown ? Target.Gain(2) : Target.None;
            var errors = new Pair(Error(Cropped(Arrays.Flat(solution.X), width, (width - inner) / 2)), Error(seen));
            string note = $"{-10 * Math.Log10(errors.Ratio):+0.0;-0.0} dB in {solution.Iterations} iterations";
            yield return new(
                $"a crop of a blurred photograph, edges {edges}: squared error",
                "the blurred one",
                errors,
                target,
                note)
            { Unit = Unit.Number };
        }
    }

    private static double[] Photograph(Settings settings, int side) =>
        Arrays.Shrunk(new Published(settings).Read("man-clean.png"), Published.ManSide, Published.ManSide / side, side);

    private static Outcome LargeScan(int side, int views, bool isCone)
    {
        double[] figures = Array.ConvertAll(
            Children.Scan(side, views, isCone).Output().Split(' '), text => double.Parse(text, CultureInfo.InvariantCulture));
        string work = $"CT, {side}{(isCone ? "³, cone beam" : "²")}, {views} views, peak resident memory";
        return new(
            work,
            "image and sinogram",
            new(figures[0], figures[1]),
            Target.AtMost(15),
            $"{figures[2]:G3} s an iteration")
        { Unit = Unit.Bytes };
    }

    private static Outcome Mean(string until, Pair[] pairs) =>
        new($"**geometric mean** of {pairs.Length}, {until}", "release 1.0.0", Pair.GeometricMean(pairs), Target.Gain(4));

    // The optimum is that of a solve to a fiftieth of the tolerance.
    private static Race Run(Settings settings, Release release, string problem, double[] data, int side, double weight, double tolerance)
    {
        double optimum = Imaging.Create(problem, data, Kernel, side, weight).Solve(Trial.Until(tolerance / 50)).Objective;
        double[] numbers = [side, weight, tolerance, optimum * (1 + tolerance)];
        using var ours = new Peer(Children.Serving(problem), data, Kernel, numbers);
        using var theirs = new Peer(release.Serving(problem), data, Kernel, numbers);
        double[] seconds = Timing.Medians(settings, ours.Seconds, () => ours.Result[0], theirs.Seconds, () => theirs.Result[0]);
        Check.Same(problem, ours.Result[1], optimum, tolerance);
        Check.Same($"{problem} by the release", theirs.Result[1], optimum, tolerance);
        return new Race(
            $"{problem}, {side}², {tolerance:0e0}",
            new(seconds[0], seconds[2]),
            new(seconds[1], seconds[3]),
            new(ours.Result[3], theirs.Result[3]))
        {
            Note = $"{ours.Result[2]} iterations against {theirs.Result[2]}",
        };
    }

    private sealed record Race(string Work, Pair ToStop, Pair ToGoal, Pair Peak)
    {
        public string Note { get; init; } = "";

        public Outcome Stopping(Target target) => new($"{Work}, until it stops", "release 1.0.0", ToStop, target, Note);

        public Outcome Reaching(Target target) => new($"{Work}, until within the tolerance", "release 1.0.0", ToGoal, target);
    }
}
