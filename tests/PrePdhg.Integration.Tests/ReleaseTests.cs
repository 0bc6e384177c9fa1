namespace PrePdhg.Integration.Tests;

/// <summary>A program that was compiled with release 1.0.0 and its generator, and then meets today's library.</summary>
public sealed class ReleaseTests
{
    private const string Warning = "warning: ";

    [Fact]
    public void ItsSolversAreInterpretedWithTheRightAnswersAndAskToBeRebuilt()
    {
        using var scratch = new Scratch();
        Consumer.Create(scratch, "Old", Reference(scratch), ShowingWarnings(Consumer.Sample));
        scratch.Run("dotnet", "build", "Old", "-c", "Release", "-o", "built");
        Assert.Equal(Consumer.SampleOutput, Run(scratch));

        File.Copy(typeof(Problem).Assembly.Location, scratch.PathOf("built/PrePdhg.Dsl.dll"), overwrite: true);
        ILookup<bool, string> lines = Run(scratch).ToLookup(line => line.StartsWith(Warning, StringComparison.Ordinal));

        Assert.Equal(Consumer.SampleOutput.Select(line => line.Replace("Generated", "Interpreted", StringComparison.Ordinal)), lines[false]);
        Assert.Equal(Consumer.SampleOutput.Length, lines[true].Count(line => line.Contains("rebuild", StringComparison.OrdinalIgnoreCase)));
    }

    private static string ShowingWarnings(string program) => program.Replace("Show(Solution<double> s) =>", $$"""
        Show(Solution<double> s)
        {
            foreach (string warning in s.Warnings) Console.WriteLine("{{Warning}}" + warning);
            ShowAnswer(s);
        }

        static void ShowAnswer(Solution<double> s) =>
        """, StringComparison.Ordinal);

    private static string[] Run(Scratch scratch) => scratch.Run("dotnet", "built/Old.dll").Trim().ReplaceLineEndings("\n").Split('\n');

    private static string Reference(Scratch scratch) => $"""
        <PropertyGroup>
          <RestoreAdditionalProjectSources>{Environment.GetEnvironmentVariable("PREPDHG_RELEASE_FEED") ?? Pack(scratch)}</RestoreAdditionalProjectSources>
          <RestorePackagesPath>{scratch.PathOf("packages")}</RestorePackagesPath>
        </PropertyGroup>
        <ItemGroup>
          <PackageReference Include="PrePdhg.Dsl" Version="[1.0.0]" />
        </ItemGroup>
        """;

    // Under .ci/run the release is packed already.
    private static string Pack(Scratch scratch)
    {
        scratch.Run("bash", Path.Join(Repository.Root, ".ci", "pack-release"), "release", "PrePdhg.Dsl");
        return scratch.PathOf("release");
    }
}
