using System.Formats.Tar;

namespace PrePdhg.Benchmarks.Peers;

/// <summary>Builds <see cref="Imaging"/> against release 1.0.0, from this repository's history.</summary>
internal sealed class Release : IDisposable
{
    private const string Commit = "6a8cac3";

    private const string Project = """
        <Project Sdk="Microsoft.NET.Sdk">
          <Import Project="../release/PrePdhg.Dsl.props" />
          <PropertyGroup>
            <OutputType>Exe</OutputType>
            <TargetFramework>net10.0</TargetFramework>
            <ImplicitUsings>enable</ImplicitUsings>
            <InvariantGlobalization>true</InvariantGlobalization>
            <ConcurrentGarbageCollection>false</ConcurrentGarbageCollection>
          </PropertyGroup>
        </Project>
        """;

    private readonly Scratch scratch = new();

    public Release()
    {
        string archive = PathOf("release.tar");
        if (new Command("git", "-C", Settings.Root, "archive", "-o", archive, Commit).Finish().Code != 0)
        {
            throw new SkippedException($"Commit {Commit} is not in this clone.");
        }

        TarFile.ExtractToDirectory(archive, Directory.CreateDirectory(PathOf("release")).FullName, overwriteFiles: false);
        Directory.CreateDirectory(PathOf("peer"));
        File.WriteAllText(PathOf("peer/Peer.csproj"), Project);
        File.WriteAllText(PathOf("peer/Program.cs"), $"return {typeof(Imaging).FullName}.Serve(args[0], args[1]);");
        File.Copy(Path.Join(Settings.Root, "tests/PrePdhg.Benchmarks/Peers/Imaging.cs"), PathOf("peer/Imaging.cs"));
        new Command("dotnet", "build", PathOf("peer"), "-c", "Release", "-o", PathOf("bin"), "--disable-build-servers").Output();
    }

    public Command Serving(string problem) => new("dotnet", PathOf("bin/Peer.dll"), problem);

    public void Dispose() => scratch.Dispose();

    private string PathOf(string name) => Path.Join(scratch.Folder, name);
}
