using System.Diagnostics;
using PrePdhg.Cli.Running;
using PrePdhg.IO;
using PrePdhg.IO.Files;
using PrePdhg.Models;

namespace PrePdhg.Cli.Tests.Laboratory;

public sealed class WritingTests : LaboratoryTests
{
    [Theory]
    [InlineData("out.npy")]
    [InlineData("out.png")]
    [InlineData("out.tif")]
    [InlineData("out.nii")]
    [InlineData("out.csv")]
    public void AxesOfLengthOneAreWritten(string output)
    {
        foreach (int[] shape in new int[][] { [6, 5, 1], [6, 1, 5], [1, 6, 5], [1, 1, 30], [30, 1, 1], [1, 30, 1, 1], [30, 1] })
        {
            Put("in.npy", Noise(30), shape);
            Solve($"denoise ~/in.npy --lambda 100 -o ~/{output}");
            AssertNear(Noise(30), Get(output).Values, 1e-3);
        }

        Put("a.npy", [1, 0, 0, 0], 4);
        Put("b.npy", [0, 0, 0, 1], 4);
        Assert.Equal(3, Solve($"emd ~/a.npy ~/b.npy -o ~/{output}").Objective, 1e-2);
    }

    [Theory]
    [InlineData("denoise ~/p.png --plot ~/p.png")]
    [InlineData("denoise ~/p.png --checkpoint ~/p.png")]
    [InlineData("denoise ~/p.png --plot ~/./link.png")]
    [InlineData("emd ~/link.png ~/link.png --picture ~/p.png")]
    [InlineData("deblur @/ramp-int32.tif --kernel ~/p.png --plot ~/p.png")]
    public void OnlyTheResultMayReplaceAnInput(string line)
    {
        Put("p.png", Noise(16), 4, 4);
        File.CreateSymbolicLink(PathOf("link.png"), "p.png");
        byte[] before = File.ReadAllBytes(PathOf("p.png"));

        Run(line).AssertRefused("is an input");
        Assert.Equal(before, File.ReadAllBytes(PathOf("p.png")));
        Solve("denoise ~/p.png -o ~/p.png");
    }

    [Fact]
    public void ASignalDuringSetUpKeepsAnEarlierResult()
    {
        Save("out.csv", "earlier");
        Assert.Equal(1, Run("ct @/radon.npy --size 16 -o ~/out.csv", new CancellationToken(canceled: true)).Code);
        Assert.Equal("earlier", File.ReadAllText(PathOf("out.csv")));
    }

    [Fact]
    public void AnAnswerThatCannotBeWrittenIsKeptElsewhere()
    {
        Put("in.npy", Step, 4);
        using var error = new StringWriter();
        using var output = new Reacting(() => Directory.CreateDirectory(PathOf("out.npy")));

        Assert.Equal(2, Tool.Run(Words("denoise ~/in.npy --fidelity l2 --lambda 4 --explain -o ~/out.npy"), new Terminal(output, error)));
        string kept = Directory.GetFiles(Folder, "prepdhg-rescued-*").Single();
        Assert.Contains(kept, error.ToString(), StringComparison.Ordinal);
        AssertNear(SmoothedStep, ArrayReader.Read(kept).Values, 1e-3);
    }

    [Theory]
    [InlineData(true, 2, "No space left")]
    [InlineData(false, 3, "internal error")]
    public void AFaultAfterTheSolveIsOneLineOfItsOwnKind(bool isFull, int code, string words)
    {
        Put("in.npy", Step, 4);
        using var error = new StringWriter();
        using var output = new Reacting(() => _ = isFull ? throw new IOException("No space left on device") : Step.AsSpan(9).Length);

        Assert.Equal(code, Tool.Run(Words("denoise ~/in.npy --json -o ~/out.npy"), new Terminal(output, error)));
        Assert.Contains(words, Assert.Single(error.ToString().TrimEnd().Split('\n')), StringComparison.Ordinal);
        Assert.Equal(4, Get("out.npy").Values.Length);
    }

    [Theory]
    [InlineData("denoise")]
    [InlineData("deblur --kernel gaussian:3,1")]
    public void AColourResultCanBeFedBack(string verb)
    {
        Solve("denoise @/profile.png -o ~/colour.npy");
        Solve($"{verb} ~/colour.npy -o ~/out.png");
        Assert.True(Get("out.png").IsColour);
    }

    [Fact]
    public void AnEightBitSinogramGivesFullDepth()
    {
        Put("in.png", new NumericArray(Noise(12 * 10), [12, 10], SampleFormat.UInt8, IsColour: false));
        Solve("ct ~/in.png --size 8 --geometry parallel -o ~/out.png");
        Assert.Equal(SampleFormat.UInt16, Get("out.png").Format);
    }

    [Theory]
    [InlineData(0.9, -0.45, true)]
    [InlineData(0.002, -0.001, true)]
    [InlineData(1.04, -0.02, false)]
    public void ClippingIsNamedUnlessItIsSlight(double span, double least, bool warns)
    {
        Put("in.npy", [.. Noise(64).Select(value => least + (span * value))], 8, 8);
        Assert.Equal(warns, Solve("denoise ~/in.npy --lambda 100 -o ~/out.png").Error.Contains("clipped", StringComparison.Ordinal));
    }

    [Fact]
    public void ASinogramFromRadonIsRecognisedAndCanBeNamed()
    {
        Assert.Contains("--layout radon", Run("ct @/radon.npy --size 16 --geometry parallel").Error, StringComparison.Ordinal);

        Assert.Empty(Solve("ct @/radon.npy --size 16 --layout radon --lambda 0.3 -o ~/out.npy").Error);
        AssertNear(ArrayReader.Read(Lab("phantom.npy")).Values, Get("out.npy").Values, 0.15);
    }

    [Fact]
    public void AnOptionIsNoValue() => Run("denoise @/signed.tif -o --json").AssertRefused("-o is missing its value");

    [Fact]
    public void ADashIsStandardInput()
    {
        var start = new ProcessStartInfo(
            "dotnet", [typeof(Tool).Assembly.Location, "denoise", "-", "--fidelity", "l2", "--lambda", "4", "-o", PathOf("out.npy")])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };

        using Process child = Process.Start(start);
        child.StandardInput.Write("0,0,1,1\n");
        child.StandardInput.Close();
        Assert.StartsWith("Solved", child.StandardOutput.ReadToEnd(), StringComparison.Ordinal);
        AssertNear(SmoothedStep, Get("out.npy").Values, 1e-3);
    }

    [Fact]
    public void TheLibraryPlotsASolve()
    {
        var plot = new ConvergencePlot { Tolerance = 1e-6 };
        Assert.Throws<InvalidOperationException>(() => plot.Save(PathOf("plot.png")));

        Problems.DenoiseSolver(ArrayFile.Load(Lab("profile.png")).Values, lambda: 1).Solve(new SolveOptions { Progress = plot });
        plot.Save(PathOf("plot.png"));
        Assert.Equal([3, 560, 900], Get("plot.png").Lengths);
    }

    private sealed class Reacting(Action onWrite) : StringWriter
    {
        public override void WriteLine(string value) => onWrite();
    }
}
