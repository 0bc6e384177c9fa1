using System.Formats.Tar;
using PrePdhg.Benchmarks.Textbook;

namespace PrePdhg.Benchmarks.Peers;

/// <summary>Builds some of the benchmark's files against an earlier release, from this repository's history.</summary>
internal sealed class Release : IDisposable
{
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
          <ItemGroup>
            <Using Include="System.Numerics.Tensors" />
          </ItemGroup>
        </Project>
        """;

    private readonly Scratch scratch = new();

    private Release(string commit, Type server, string[] files)
    {
        string archive = PathOf("release.tar");
        if (new Command("git", "-C", Settings.Root, "archive", "-o", archive, commit).Finish().Code != 0)
        {
            throw new SkippedException($"Commit {commit} is not in this clone.");
        }

        TarFile.ExtractToDirectory(archive, Directory.CreateDirectory(PathOf("release")).FullName, overwriteFiles: false);
        Directory.CreateDirectory(PathOf("peer"));
        File.WriteAllText(PathOf("peer/Peer.csproj"), Project);
        File.WriteAllText(PathOf("peer/Program.cs"), $"return {server.FullName}.Serve(args[0], args[1]);");
        File.WriteAllText(PathOf("peer/Usings.cs"), "global using PrePdhg.Benchmarks.Inputs;\nnamespace PrePdhg.Benchmarks.Inputs;");
        foreach (string file in files)
        {
            File.Copy(Path.Join(Settings.Root, "tests/PrePdhg.Benchmarks", file), PathOf($"peer/{Path.GetFileName(file)}"));
        }

        new Command("dotnet", "build", PathOf("peer"), "-c", "Release", "-o", PathOf("bin"), "--disable-build-servers").Output();
    }

    /// <summary>Release 1.0.0, which serves <see cref="Imaging"/>.</summary>
    public static Release First() => new("6a8cac3", typeof(Imaging), ["Peers/Imaging.cs"]);

    /// <summary>Release 1.1.0, which serves the textbook models.</summary>
    public static Release Second() => new(
        "f8bd006",
        typeof(TextbookPeer),
        [
            "Textbook/Formulations.cs", "Textbook/Scene.cs", "Textbook/TextbookModel.cs", "Textbook/TextbookPeer.cs",
            "Inputs/Arrays.cs", "Inputs/Synthetic.cs",
        ]);

    public Command Serving(string problem) => new("dotnet", PathOf("bin/Peer.dll"), problem);

    public void Dispose() => scratch.Dispose();

    private string PathOf(string name) => Path.Join(scratch.Folder, name);
}
