using System.Diagnostics;
using System.Text.Json;
using PrePdhg.Benchmarks.Harness;
using PrePdhg.IO.Files;

namespace PrePdhg.Benchmarks.Peers;

/// <summary>The command as users get it. Each run is a fresh process.</summary>
internal static class InstalledTool
{
    private static readonly Lazy<string> Packed = new(PackAndInstall);

    public static Command CommandOf(Settings settings, params string[] words) => new(settings.Tool ?? Packed.Value, words);

    /// <summary>Runs a verb on two threads.</summary>
    public static ToolRun Run(Settings settings, string verb, string input, string options)
    {
        using var scratch = new Scratch();
        string result = Path.Join(scratch.Folder, "result.npy");
        string[] words = [verb, input, "-o", result, "--threads", "2", "--json", .. options.Split(' ')];
        Command command = CommandOf(settings, words);

        // Stopping at the iteration limit gives the exit code 1.
        long started = Stopwatch.GetTimestamp();
        (int code, string output, string errors) = command.Finish();
        double whole = Stopwatch.GetElapsedTime(started).TotalSeconds;
        Check.That(code is 0 or 1 && File.Exists(result), $"{command.Program} ended with code {code}: {errors}");

        using JsonDocument report = JsonDocument.Parse(output);
        return new ToolRun(report.RootElement.GetProperty("seconds").GetDouble(), whole, ArrayReader.Read(result).Values);
    }

    private static string PackAndInstall()
    {
        var scratch = new Scratch();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => scratch.Dispose();
        Console.Error.WriteLine("Packing and installing the tool.");
        new Command(
            "dotnet",
            "pack",
            Path.Join(Settings.Root, "src/PrePdhg.Cli"),
            "-c",
            "Release",
            "-o",
            scratch.Folder,
            "--disable-build-servers").Output();
        new Command(
            "dotnet",
            "tool",
            "install",
            "PrePdhg.Cli",
            "--source",
            scratch.Folder,
            "--tool-path",
            Path.Join(scratch.Folder, "tool")).Output();
        return Path.Join(scratch.Folder, "tool", "prepdhg");
    }
}

/// <param name="Seconds">What it reports: creating the solver and solving.</param>
/// <param name="WholeSeconds">The whole process, with its start and its files.</param>
/// <param name="Answer">What it wrote.</param>
internal sealed record ToolRun(double Seconds, double WholeSeconds, double[] Answer)
{
    public string Note => $"its last whole process took {1e3 * WholeSeconds:F0} ms";
}
