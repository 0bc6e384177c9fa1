namespace PrePdhg.Integration.Tests;

/// <summary>The packages of the current build, in a local source.</summary>
public sealed class Feed : IDisposable
{
    public Feed()
    {
        string[] options =
            ["--no-build", "-c", Repository.Configuration, $"-p:PackageOutputPath={Folder}", "-p:Precompile=true", "-warnaserror"];
        Log = Scratch.Run("dotnet", ["pack", Path.Join(Repository.Root, "PrePdhg.Dsl.sln"), .. options]);
    }

    internal Scratch Scratch { get; } = new();

    /// <summary>What packing printed.</summary>
    internal string Log { get; }

    internal string Folder => Scratch.PathOf("feed");

    internal string Reference(string package) =>
        Consumer.PackageReference(package, Repository.Version, Folder, cache: Scratch.PathOf("packages"));

    public void Dispose() => Scratch.Dispose();
}
