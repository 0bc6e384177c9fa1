namespace PrePdhg.Integration.Tests;

/// <summary>The package PrePdhg.Dsl of each release, in a local source.</summary>
public sealed class ReleaseFeed : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string folder;

    // Under .ci/run the releases are packed already.
    public ReleaseFeed() => folder = Environment.GetEnvironmentVariable("PREPDHG_RELEASE_FEED") ?? Pack();

    internal OldProgram Compile(string name, string version, string source)
    {
        string reference = Consumer.PackageReference("PrePdhg.Dsl", version, folder, cache: scratch.PathOf("packages"));
        return new OldProgram(scratch, name + version, reference, source);
    }

    public void Dispose() => scratch.Dispose();

    private string Pack()
    {
        scratch.Run("bash", Path.Join(Repository.Root, ".ci", "pack-releases"), "releases", "--dsl-only");
        return scratch.PathOf("releases");
    }
}
