using System.Diagnostics;

namespace PrePdhg.Cli.Tests.Laboratory;

/// <summary>A test that needs the system's Python with tifffile, nibabel and pandas, which .ci/run installs.</summary>
internal sealed class PythonFactAttribute : FactAttribute
{
    private const string Python = "/usr/bin/python3";

    public PythonFactAttribute()
    {
        if (!File.Exists(Python) || FaultOf(["-c", "import tifffile, nibabel, pandas"]).Length > 0)
        {
            Skip = "It needs Python with tifffile, nibabel and pandas.";
        }
    }

    public static string FaultOf(IEnumerable<string> arguments)
    {
        using Process python = Process.Start(new ProcessStartInfo(Python, arguments) { RedirectStandardError = true });
        string error = python.StandardError.ReadToEnd();
        python.WaitForExit();
        return python.ExitCode == 0 ? "" : $"Exit code {python.ExitCode}: {error}";
    }
}
