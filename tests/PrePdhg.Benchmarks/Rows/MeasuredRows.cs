using System.Globalization;
using System.Numerics;
using System.Text.Json;
using PrePdhg.Benchmarks.Peers;
using PrePdhg.IO.Files;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>Scans as a user runs them: whole processes of the installed tool, and each side to its own default stop.</summary>
internal static class MeasuredRows
{
    private const int Coils = 8;
    private const double Megabyte = 1e6;

    public static IEnumerable<Outcome> Bead(Settings settings)
    {
        const int Background = 200;
        var data = new Published(settings);
        (string stack, string psf) = (data.PathOf("measured/bead.tif"), data.PathOf("measured/bead-psf.tif"));
        NumericArray counts = ArrayReader.Read(stack);
        double scale = SampleType.Of(counts.Format).FullScale;
        using var scratch = new Scratch();
        using Peer peer = Peer.Python(
            "scipy",
            "python3-scipy",
            "richardson_lucy",
            [counts.Lengths[0], Background, 200],
            Array.ConvertAll(counts.Values, value => value * scale),
            ArrayReader.Read(psf).Values);

        string[] words = ["deblur", stack, "--kernel", psf, "--normalize", "--poisson", "--background", $"{Background}"];
        var ours = new ToolSide(settings, [.. words, "-o", Path.Join(scratch.Folder, "sharp.tif")]);
        Pair times = Timing.Compare(settings, ours.Seconds, peer.Seconds);
        yield return new("Poisson with TV, 64³", $"{peer.Name}, 200 Richardson–Lucy iterations, the loop alone", times, Target.AtMost(1));
        yield return ours.Peak(150 * Megabyte);
    }

    public static IEnumerable<Outcome> Brain(Settings settings)
    {
        string kspace = new Published(settings).PathOf("measured/brain-2x2.cfl")[..^4];
        using var scratch = new Scratch();
        string maps = Path.Join(scratch.Folder, "maps");
        Bart("ecalib", "-m1", "-r24", kspace, maps);
        return Race(settings, "a brain, undersampled 2 × 2", new Scan(kspace, maps, Trajectory: null, Axes: 6, Lambda: 0.313));
    }

    public static IEnumerable<Outcome> Radial(Settings settings)
    {
        int side = settings.Pick(256, 64);
        using var scratch = new Scratch();
        string At(string name) => Path.Join(scratch.Folder, name);
        Bart("traj", "-r", "-x", $"{2 * side}", "-y", $"{side / 4}", At("wide"));
        Bart("scale", "0.5", At("wide"), At("trajectory"));
        Bart("phantom", "-k", "-s", $"{Coils}", "-t", At("trajectory"), At("exact"));
        Bart("noise", "-s", "1", "-n", "100", At("exact"), At("samples"));
        Bart("phantom", "-x", $"{side}", "-S", $"{Coils}", At("raw"));
        Bart("normalize", "8", At("raw"), At("maps"));
        return Race(settings, $"{side / 4} spokes, {side}²", new Scan(At("samples"), At("maps"), At("trajectory"), Axes: 3, Lambda: 10));
    }

    public static IEnumerable<Outcome> Volume(Settings settings)
    {
        int side = settings.Pick(128, 32);
        using var scratch = new Scratch();
        string At(string name) => Path.Join(scratch.Folder, name);
        Bart("phantom", "-3", "-x", $"{side}", At("truth"));
        Bart("phantom", "-3", "-x", $"{side}", "-S", $"{Coils}", At("raw"));
        Bart("normalize", "8", At("raw"), At("maps"));
        Bart("fmac", At("truth"), At("maps"), At("seen"));
        Bart("fft", "-u", "7", At("seen"), At("exact"));
        Bart("noise", "-s", "1", "-n", "0.0008", At("exact"), At("noisy"));
        Bart("poisson", "-Y", $"{side}", "-Z", $"{side}", "-y", "1.5", "-z", "1.5", "-C", $"{side / 6}", At("lines"));
        Bart("fmac", At("noisy"), At("lines"), At("kspace"));

        var ours = new ToolSide(settings, ["mri", At("kspace"), "--maps", At("maps"), "--precision", "single", "-o", At("image.cfl")]);
        double seconds = ours.Seconds();
        return [ours.Peak(1500 * Megabyte) with { Work = $"SENSE, {side}³, {Coils} coils, single precision", Note = $"{seconds:F0} s" }];
    }

    private static void Bart(params string[] words)
    {
        Debian.Require(new Command("bart", "version"), "bart");
        new Command("bart", words).Output();
    }

    private static Outcome[] Race(Settings settings, string work, Scan scan)
    {
        string image = scan.Maps + "-image";
        string lambda = scan.Lambda.ToString(CultureInfo.InvariantCulture);
        string[] OffGrid(string flag) => scan.Trajectory is null ? [] : [flag, scan.Trajectory];
        string[] prior = ["-R", $"T:{scan.Axes}:0:{lambda}"];
        var pics = new Command("bart", ["pics", "-w1", .. OffGrid("-t"), .. prior, scan.Samples, scan.Maps, image]);
        string[] words = ["mri", scan.Samples, "--maps", scan.Maps, .. OffGrid("--trajectory"), "--lambda", lambda];
        var ours = new ToolSide(settings, [.. words, "-o", image + "-ours.cfl"]);

        (double Seconds, double PeakBytes, string Output) last = default;
        Pair times = Timing.Compare(settings, ours.Seconds, () => (last = pics.Measure()).Seconds);
        double theirs = ObjectiveOf(scan, MriRows.Read(image));
        Check.That(ours.Objective < theirs, $"{work}: BART's objective {theirs:G8} is below our {ours.Objective:G8}.");
        string note = $"BART's objective is {(theirs / ours.Objective) - 1:0.0e0} above ours";
        return
        [
            new($"{work}, {Coils} coils", "BART pics", times, Target.AtMost(1), note),
            ours.Peak(130 * Megabyte) with { Note = $"BART takes {last.PeakBytes / Megabyte:F0} MB" },
        ];
    }

    // At some sizes BART's image is minus ours, so it gets the better of both signs.
    private static double ObjectiveOf(Scan scan, Tensor<Complex> image)
    {
        (Tensor<Complex> samples, Tensor<Complex> maps) = (MriRows.Read(scan.Samples), MriRows.Read(scan.Maps));
        Tensor<double> InPlane(NumericArray path) => Arrays.Shaped(path.Values[..(2 * path.Values.Length / 3)], [2, .. path.Lengths[1..]]);
        Solver<double> judge = scan.Trajectory is null
            ? Problems.SenseSolver(samples, maps, scan.Lambda)
            : Problems.SenseOffGridSolver(samples, InPlane(Cfl.Read(scan.Trajectory)), maps, scan.Lambda);
        Tensor<Complex> negated = Tensor.Create([.. image.Select(entry => -entry)], image.Lengths);
        return new[] { image, negated }.Min(start => judge.Solve(Trial.Exactly(0) with { Start = Start.At(start) }).Objective);
    }

    /// <summary>The stems of its files, and BART's flags for the axes of space.</summary>
    private sealed record Scan(string Samples, string Maps, string? Trajectory, int Axes, double Lambda);

    private sealed class ToolSide(Settings settings, string[] words)
    {
        private double peak;

        public double Objective { get; private set; }

        public double Seconds()
        {
            (double seconds, double own, string output) = InstalledTool.CommandOf(settings, [.. words, "--json"]).Measure();
            JsonElement report = JsonElement.Parse(output);
            Check.That(report.GetProperty("proven").GetBoolean(), $"{words[0]} ended without a proof.");
            (peak, Objective) = (Math.Max(peak, own), report.GetProperty("objective").GetDouble());
            return seconds;
        }

        public Outcome Peak(double limit) =>
            new("peak resident memory", $"{limit / Megabyte:F0} MB", new(peak, limit), Target.AtMost(1)) { Unit = Unit.Bytes };
    }
}
