using System.Runtime.CompilerServices;
using DiffEngine;

namespace PrePdhg.Generators.Tests;

/// <summary>
/// Compares text with its file in the Snapshots folder. With ACCEPT_SNAPSHOTS=1 in the environment, it rewrites the file.
/// </summary>
internal static class Snapshot
{
    static Snapshot() => DiffRunner.Disabled = true;

    public static async Task Of(string name, string extension, string text, [CallerFilePath] string caller = "")
    {
        var settings = new VerifySettings();
        settings.UseDirectory("../Snapshots");
        settings.UseFileName(name);
        settings.DisableDiff();
        if (Environment.GetEnvironmentVariable("ACCEPT_SNAPSHOTS") == "1") settings.AutoVerify();
        await Verify(text, extension, settings, caller);
    }
}
