namespace PrePdhg.Integration.Tests;

/// <summary>The packages of the current build, in a local source.</summary>
public sealed class Feed : IDisposable
{
    public Feed()
    {
        string[] options = ["--no-build", "-c", Repository.Configuration, $"-p:PackageOutputPath={Folder}", "-p:Precompile=true", "-warnaserror"];
        Scratch.Run("dotnet", ["pack", Path.Join(Repository.Root, "PrePdhg.Dsl.sln"), .. options]);
    }

    internal Scratch Scratch { get; } = new();

    internal string Folder => Scratch.PathOf("feed");

    // NuGet never replaces a package that it has cached under the same version, so each run has its own cache.
    internal string Reference(string package) => $"""
        <PropertyGroup>
          <RestoreAdditionalProjectSources>{Folder}</RestoreAdditionalProjectSources>
          <RestorePackagesPath>{Scratch.PathOf("packages")}</RestorePackagesPath>
        </PropertyGroup>
        <ItemGroup>
          <PackageReference Include="{package}" Version="{Repository.Version}" />
        </ItemGroup>
        """;

    public void Dispose() => Scratch.Dispose();
}
