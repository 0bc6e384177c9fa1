using System.Globalization;
using System.Text.Json;
using PrePdhg.Benchmarks.Harness;
using PrePdhg.Benchmarks.Inputs;
using PrePdhg.Benchmarks.Peers;
using PrePdhg.IO;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>The tool under Open MPI against one process, on one machine.</summary>
internal static class ClusterRows
{
    private const string Launcher = "mpirun.openmpi";
    private const string Timer = "/usr/bin/time";

    private static readonly string[] Tool = ["dotnet", Path.Join(AppContext.BaseDirectory, "PrePdhg.Cli.dll")];

    public static IEnumerable<Outcome> Run(Settings settings)
    {
        Debian.Require(new Command(Launcher, "--version"), "openmpi-bin");
        Debian.Require(new Command(Timer, "--version"), "time");
        using var scratch = new Scratch();
        string Volume(int side)
        {
            string path = Path.Join(scratch.Folder, $"{side}.npy");
            ArrayFile.Save(path, Arrays.Shaped(Synthetic.NoisyVolume(side), side, side, side));
            return path;
        }

        int small = settings.Pick(256, 48);
        string[] work = ["denoise", Volume(small), "--lambda", "1.5", "--tol", "0", "--max-iterations", "100"];
        (Figures one, Figures two) = (default, default);
        Pair times = Timing.Compare(
            settings, () => (two = Measure(work, ranks: 2, threads: 1)).Seconds, () => (one = Measure(work, ranks: 1, threads: 2)).Seconds);
        Check.Same("two ranks", two.Objective, one.Objective, 0);
        yield return new(
            $"TV-L1, {small}³, 100 iterations, fresh processes: two ranks of one thread", "one process of two", times, Target.AtMost(1.25));

        int large = settings.Pick(384, 64);
        work = ["denoise", Volume(large), "--lambda", "1.5", "--tol", "1e-4", "-o", Path.Join(scratch.Folder, "out.npy")];
        var peaks = new Pair(Measure(work, ranks: 4, threads: 1).PeakBytes, Measure(work, ranks: 1, threads: 2).PeakBytes);
        yield return new(
            $"TV-L1, {large}³, to 1e-4: the highest peak of four ranks", "one process", peaks, Target.AtMost(0.4))
        { Unit = Unit.Bytes };
    }

    private static Figures Measure(string[] work, int ranks, int threads)
    {
        string[] timed = ["--format", "peak %M", .. Tool, .. work, "--json", "--threads", $"{threads}"];
        Command command = ranks == 1
            ? new(Timer, timed)
            : new(Launcher, ["--allow-run-as-root", "--oversubscribe", "-n", $"{ranks}", Timer, .. timed, "--distributed"]);

        // Stopping at the iteration limit gives the exit code 1.
        (int code, string output, string errors) = command.Finish();
        Check.That(code is 0 or 1 && output.StartsWith('{'), $"The tool ended with code {code}: {errors}");
        JsonElement report = JsonElement.Parse(output);
        IEnumerable<double> peaks = errors.Split("peak ")
            .Skip(1)
            .Select(text => 1024 * double.Parse(text.Split('\n')[0], CultureInfo.InvariantCulture));
        return new Figures(
            report.GetProperty("seconds").GetDouble(), report.GetProperty("objective").GetDouble(), peaks.DefaultIfEmpty().Max());
    }

    private readonly record struct Figures(double Seconds, double Objective, double PeakBytes);
}
