using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace PrePdhg.Benchmarks.Peers;

/// <summary>Another program, with its arguments.</summary>
internal sealed record Command(string Program, params string[] Words)
{
    public bool WithoutAvx512 { get; init; }

    /// <summary>This benchmark again, whether it was started by its own executable or by dotnet.</summary>
    public static Command Self(params string[] words) => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? new(Environment.ProcessPath!, [typeof(Command).Assembly.Location, .. words])
        : new(Environment.ProcessPath!, words);

    public Process Launch()
    {
        var info = new ProcessStartInfo(Program, Words)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // It would hold NumPy to the kernels of an older processor.
        info.Environment.Remove("OPENBLAS_CORETYPE");
        if (WithoutAvx512) info.Environment["DOTNET_EnableAVX512"] = "0";
        try
        {
            return Process.Start(info)!;
        }
        catch (Win32Exception error)
        {
            throw new SkippedException($"{Program} cannot be started: {new Win32Exception(error.NativeErrorCode).Message}.");
        }
    }

    public (int Code, string Output, string Errors) Finish()
    {
        using Process process = Launch();
        process.StandardInput.Close();
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output.Trim(), errors.Result.Trim());
    }

    /// <summary>Runs it to its end, which must be a success.</summary>
    public (double Seconds, double PeakBytes, string Output) Measure()
    {
        const string Timer = "/usr/bin/time";
        Debian.Require(new Command(Timer, "--version"), "time");
        long started = Stopwatch.GetTimestamp();
        (int code, string output, string errors) = new Command(Timer, ["--format", "%M", Program, .. Words]).Finish();
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        Check.That(code == 0, $"{Program} ended with code {code}: {output} {errors}");
        return (seconds, 1024 * double.Parse(errors.Split('\n')[^1], CultureInfo.InvariantCulture), output);
    }

    public string Output()
    {
        (int code, string output, string errors) = Finish();
        Check.That(code == 0, $"{Program} ended with code {code}: {output} {errors}");
        return output;
    }
}
