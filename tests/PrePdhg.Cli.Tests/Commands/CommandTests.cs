using PrePdhg.Cli.Running;
using PrePdhg.Cli.Tests.Files;
using PrePdhg.IO;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Tests.Commands;

/// <summary>Runs the command in this process. In a command line, ~/ stands for the test's folder.</summary>
public abstract class CommandTests : FileTests
{
    /// <summary>ROF with λ = 4 moves each half of this step by 1/(2λ), to an objective of 7/8.</summary>
    protected static readonly double[] Step = [0, 0, 1, 1], SmoothedStep = [0.125, 0.125, 0.875, 0.875];

    protected static double[] Noise(int count, int seed = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];
    }

    protected static double[] Repeat(double[] values, int times) => [.. Enumerable.Repeat(values, times).SelectMany(all => all)];

    protected static double[] Stretch(double[] values, int times) => [.. values.SelectMany(value => Enumerable.Repeat(value, times))];

    protected static void AssertNear(double[] expected, double[] actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (int index = 0; index < expected.Length; index++) Assert.Equal(expected[index], actual[index], tolerance);
    }

    protected virtual string Expand(string word) => word.StartsWith("~/", StringComparison.Ordinal) ? PathOf(word[2..]) : word;

    protected string[] Words(string line) => Array.ConvertAll(line.Split(' ', StringSplitOptions.RemoveEmptyEntries), Expand);

    protected Outcome Run(string line, CancellationToken cancellation = default)
    {
        using StringWriter output = new(), error = new();
        return new Outcome(Tool.Run(Words(line), new Terminal(output, error), cancellation), output.ToString(), error.ToString());
    }

    protected Outcome Solve(string line)
    {
        Outcome outcome = Run(line + " --json");
        Assert.True(outcome.Code == 0, outcome.ToString());
        Assert.Equal("solved", outcome.Text("status"));
        return outcome;
    }

    protected void Put(string name, double[] values, params int[] lengths) =>
        Put(name, new NumericArray(values, lengths, SampleFormat.Double, IsColour: false));

    private protected void Put(string name, NumericArray array) => OutputFile.Reserve(PathOf(name)).Write(array);

    private protected NumericArray Get(string name) => ArrayReader.Read(PathOf(name));
}
