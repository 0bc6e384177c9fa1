using System.Diagnostics;
using System.Globalization;
using System.Reflection;

namespace PrePdhg.Generators.Tests;

/// <summary>Generated code against the interpreter. <see cref="Program"/> runs the same trials for any range of seeds.</summary>
public sealed class RandomProblemTests
{
    private const int Count = 26;
    private const int CountAtOtherWidths = 5;

    /// <summary>Declarations that no plan serves.</summary>
    private static readonly int[] Refused = [5, 11, 18];

    /// <summary>Declarations whose code takes too long to compile.</summary>
    private static readonly int[] TooLarge = [13, 20];

    private static readonly int[] Served = [.. Enumerable.Range(0, Count).Except(Refused).Except(TooLarge)];
    private static readonly Lazy<byte[]> Image = new(() => Trial.Compile(Served.Concat(Refused)));
    private static readonly Lazy<Assembly> Compiled = new(() => Build.Load(Image.Value));

    [Fact]
    public void IteratesEqualTheInterpretersOnSmallGrids() => AssertAllAreCompared(Served, large: false);

    // Of the other two, slabs refuse one, and one process factors the other.
    [Fact]
    public void SlabsEndWithTheBitsOfOneProcess()
    {
        int[] seeds = [5, 6, 7, 8, 9];
        Assembly assembly = Build.Load(Trial.Compile(seeds, isForSlabs: true));
        Assert.Equal(3, seeds.Count(seed => new SlabTrial(assembly, seed).Run() == SlabTrial.Agreement.Bits));
    }

    [Fact]
    public void WhatTheGeneratorRefusesTheInterpreterRefusesToo() =>
        Assert.All(Refused, seed => Assert.Equal(0, new Trial(Compiled.Value, seed).Run(large: false)));

    [Fact]
    public void IteratesOnLargeGridsEqualTheInterpretersWithTheSameBitsOnAnyThreads() =>
        AssertAllAreCompared(Served.Where(seed => new RandomProblem(seed).IsQuick).Take(8), large: true);

    [Theory]
    [InlineData("DOTNET_EnableAVX512", "wide loops: emulated")]
    [InlineData("DOTNET_EnableAVX2", "2 lanes")]
    [InlineData("DOTNET_EnableHWIntrinsic", "accelerated: False")]
    public async Task IteratesEqualTheInterpretersAtOtherWidths(string feature, string evidence)
    {
        string path = Path.GetTempFileName();
        try
        {
            await File.WriteAllBytesAsync(path, Image.Value);
            string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
            var start = new ProcessStartInfo(
                host, [typeof(Program).Assembly.Location, "0", CountAtOtherWidths.ToString(CultureInfo.InvariantCulture), path])
            {
                RedirectStandardOutput = true,
                Environment = { [feature] = "0" },
            };
            using Process child = Process.Start(start);
            string output = await child.StandardOutput.ReadToEndAsync();
            await child.WaitForExitAsync();
            Assert.True(child.ExitCode == 0, output);
            Assert.Contains(evidence, output, StringComparison.Ordinal);
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static void AssertAllAreCompared(IEnumerable<int> seeds, bool large) =>
        Assert.All(seeds.Select(seed => (Seed: seed, new RandomProblem(seed).Source)), problem =>
        {
            int grids = large ? 1 : new RandomProblem(problem.Seed).SmallGrids.Length;
            Assert.Equal(grids, new Trial(Compiled.Value, problem.Seed).Run(large));
        });
}
