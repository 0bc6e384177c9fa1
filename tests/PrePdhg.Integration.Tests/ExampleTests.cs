using System.Globalization;
using System.Xml.Linq;

namespace PrePdhg.Integration.Tests;

/// <summary>Each example checks its own result, and says so by its exit code.</summary>
public sealed class ExampleTests : IDisposable
{
    private static readonly string Program =
        Path.Join(Repository.Examples, "bin", Repository.Configuration, "net10.0", "PrePdhg.Examples.dll");
    private static readonly string[] Short =
    [
        "inpainting", "tgv", "poisson", "volume", "trend", "linear-program", "custom-block", "own-metric", "sweep",
        "mri", "potts", "flow", "robust-pca", "super-resolution", "video", "toolbox",
    ];

    private readonly Scratch scratch = new();

    public static TheoryData<string> Names => [.. Short, "deblurring"];

    [Theory]
    [MemberData(nameof(Names))]
    public void AnExampleGetsItsAnswer(string name) => Assert.NotEmpty(scratch.Run("dotnet", Program, name, "--quick"));

    [Fact]
    public void TheToolboxPageShowsTheExampleInSixLinesEach()
    {
        string source = File.ReadAllText(Path.Join(Repository.Examples, "Toolbox", "Toolbox.cs"));
        string[] fences = File.ReadAllText(Path.Join(Repository.Root, "docs", "toolbox.md")).Split("```cs")[1..];
        Assert.Equal(source.Split("[GenerateSolver]").Length - 1, fences.Length);
        foreach (string fence in fences)
        {
            string[] lines = fence.Split("```")[0].Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
            Assert.InRange(lines.Length, 1, 6);
            Assert.All(lines, line => Assert.Contains(line, source, StringComparison.Ordinal));
        }
    }

    [Fact]
    public void TheFSharpExampleGetsItsAnswerFromGeneratedLoops()
    {
        const string Name = "PrePdhg.FSharpExample";
        string program = Path.Join(Repository.Root, "examples", Name, "bin", Repository.Configuration, "net10.0", Name + ".dll");
        Assert.Contains("Solved by the Generated engine", scratch.Run("dotnet", program), StringComparison.Ordinal);
    }

    [Fact]
    public void CtWritesItsCurvesAndSchemes3And4AreAhead()
    {
        scratch.Run("dotnet", Program, "ct", "--quick");

        string[] table = File.ReadAllLines(scratch.PathOf("ct-psnr.csv"));
        double[] last = [.. table[^1].Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
        Assert.Equal("iteration,Scheme 1,Scheme 2,Scheme 3,Scheme 4", table[0]);
        Assert.Equal(100, last[0]);
        Assert.True(last[3..].Min() > last[1..3].Max(), table[^1]);
        Assert.Equal(4, XDocument.Load(scratch.PathOf("ct-psnr.svg")).Descendants().Count(node => node.Name.LocalName == "polyline"));
    }

    [Fact]
    public void TheUsageListsTheExamplesThatAreTested()
    {
        (int exitCode, string usage) = scratch.Try("dotnet", Program);

        Assert.Equal(2, exitCode);
        Assert.Equal([.. Short, "deblurring", "ct"], usage.Split(':')[1].Split(',', StringSplitOptions.TrimEntries));
    }

    [Fact]
    public void ShortExamplesHaveAtMost40Lines() => Assert.All(
        [.. Directory.GetFiles(Repository.Examples, "*.cs"), Path.Join(
            Repository.Root, "examples", "PrePdhg.SnapshotExample", "SolverTests.cs")],
        file => Assert.InRange(File.ReadAllLines(file).Length, 1, 40));

    public void Dispose() => scratch.Dispose();
}
