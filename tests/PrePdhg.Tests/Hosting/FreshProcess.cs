using System.Diagnostics;

namespace PrePdhg.Tests.Hosting;

/// <summary>Starts this assembly again, for work that needs a heap on which nothing else has run.</summary>
internal static class FreshProcess
{
    /// <summary>What the work prints.</summary>
    public static string Run(string work, params (string Name, string Value)[] variables)
    {
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var start = new ProcessStartInfo(host, [typeof(FreshProcess).Assembly.Location, work]) { RedirectStandardOutput = true };
        foreach ((string name, string value) in variables) start.Environment[name] = value;

        using Process child = Process.Start(start);
        string output = child.StandardOutput.ReadToEnd();
        child.WaitForExit();
        Assert.Equal(0, child.ExitCode);
        return output;
    }

    private static void Main(string[] arguments) => Console.Write(arguments switch
    {
        [nameof(RefusalTests.AskOnAFullMachine)] => RefusalTests.AskOnAFullMachine(),
        [nameof(RefusalTests.SolveLargeProgram)] => RefusalTests.SolveLargeProgram(),
        _ => Footprints.MeasureAll(),
    });
}
