using PrePdhg.IO;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Tests.Commands;

public sealed class DenoiseTests : CommandTests
{
    private const string Rof = "--fidelity l2 --lambda 4 --tol 1e-10";

    // Three coupled channels share one jump of length √3, so each moves by 1/(2λ√3).
    private static readonly double Shift = 0.125 / Math.Sqrt(3);
    private static readonly double[] CoupledStep = [Shift, Shift, 1 - Shift, 1 - Shift];

    [Theory]
    [InlineData("", 0)]
    [InlineData("--lambda 5", 1)]
    public void ASpikeStaysOnlyIfLambdaExceedsItsPerimeter(string options, double height)
    {
        double[] image = new double[25];
        image[12] = 1;
        Put("in.npy", image, 5, 5);
        Assert.Equal(1 + (3 * height), Solve($"denoise ~/in.npy -o ~/out.npy {options}").Objective, 1e-5);
        image[12] = height;
        AssertNear(image, Get("out.npy").Values, 1e-4);
    }

    [Theory]
    [InlineData("npy", new[] { 4 })]
    [InlineData("csv", new[] { 4, 1 })]
    [InlineData("csv", new[] { 1, 4 })]
    public void ASignalKeepsItsShape(string extension, int[] lengths)
    {
        Put($"in.{extension}", Step, lengths);
        Assert.Equal(0.875, Solve($"denoise ~/in.{extension} {Rof} -o ~/out.{extension}").Objective, 1e-9);
        Assert.Equal(lengths, Get($"out.{extension}").Lengths);
        AssertNear(SmoothedStep, Get($"out.{extension}").Values, 1e-5);
    }

    [Theory]
    [InlineData("png", "UInt8", 255)]
    [InlineData("png", "UInt16", 65535)]
    [InlineData("tif", "UInt8", 255)]
    [InlineData("tif", "UInt16", 65535)]
    [InlineData("tif", "Single", 1e5)]
    public void BitDepthAndAlphaAreKept(string extension, string depth, double levels)
    {
        double[] alpha = Repeat([1, 0], 4);
        Put(
            $"in.{extension}",
            new NumericArray(Repeat(Step, 2), [2, 4], Enum.Parse<SampleFormat>(depth), IsColour: false) { Alpha = alpha });
        Solve($"denoise ~/in.{extension} {Rof} -o ~/out.{extension}");
        NumericArray result = Get($"out.{extension}");
        Assert.Equal(depth, result.Format.ToString());
        Assert.Equal(alpha, result.Alpha);
        AssertNear(Repeat(SmoothedStep, 2), result.Values, 1 / levels);
    }

    [Theory]
    [InlineData("anisotropic", "auto", "generated")]
    [InlineData("isotropic", "auto", "generated")]
    [InlineData("anisotropic", "pdhg", "generated")]
    [InlineData("isotropic", "pdhg", "interpreted")]
    public void ChannelsAreCoupledOnlyWhenIsotropic(string tv, string method, string engine)
    {
        Put("in.png", new NumericArray(Repeat(Step, 6), [3, 2, 4], SampleFormat.UInt16, IsColour: true));
        Outcome outcome = Solve($"denoise ~/in.png {Rof} --tv {tv} --method {method} -o ~/out.png");
        Assert.Equal(engine, outcome.Text("engine"));
        Assert.Equal(engine == "interpreted", outcome.Error.Contains("interpreter", StringComparison.Ordinal));
        Assert.True(Get("out.png").IsColour);
        AssertNear(Repeat(tv == "isotropic" ? CoupledStep : SmoothedStep, 6), Get("out.png").Values, 1e-4);
    }

    [Fact]
    public void ChannelsMayComeLast()
    {
        Put("in.npy", Repeat(Stretch(Step, 3), 2), 2, 4, 3);
        Assert.Contains("--axes channels", Solve($"denoise ~/in.npy {Rof}").Error, StringComparison.Ordinal);
        Solve($"denoise ~/in.npy {Rof} --tv isotropic --axes channels -o ~/out.npy");
        Assert.Equal([2, 4, 3], Get("out.npy").Lengths);
        AssertNear(Repeat(Stretch(CoupledStep, 3), 2), Get("out.npy").Values, 1e-4);
        Solve($"denoise ~/in.npy {Rof} --axes channels -o ~/out.png");
        AssertNear(Repeat(SmoothedStep, 6), Get("out.png").Values, 1e-4);
    }

    [Theory]
    [InlineData("npy", "", true)]
    [InlineData("tif", "--tv isotropic", true)]
    [InlineData("npy", "--precision single --tol 1e-5", true)]
    [InlineData("npy", "--method diagonal", true)]
    [InlineData("tif", "--axes slices", false)]
    [InlineData("npy", "--axes channels", false)]
    public void AVolumeIsSmoothedAcrossItsSlices(string extension, string options, bool isVolume)
    {
        Put($"in.{extension}", Stretch(Step, 10), 4, 2, 5);
        Outcome outcome = Solve($"denoise ~/in.{extension} --fidelity l2 --lambda 4 {options} -o ~/out.{extension}");
        Assert.Equal(isVolume ? 8.75 : 0, outcome.Objective, 1e-4);
        Assert.Equal([4, 2, 5], Get($"out.{extension}").Lengths);
        AssertNear(Stretch(isVolume ? SmoothedStep : Step, 10), Get($"out.{extension}").Values, 3e-3);
    }

    [Fact]
    public void AColourStackIsAVolumeInEachChannel()
    {
        Put("in.tif", new NumericArray(Repeat(Stretch(Step, 10), 3), [3, 4, 2, 5], SampleFormat.Double, IsColour: true));
        Solve($"denoise ~/in.tif {Rof} -o ~/out.tif");
        AssertNear(Repeat(Stretch(SmoothedStep, 10), 3), Get("out.tif").Values, 1e-4);
    }

    [Fact]
    public void ClippingIsAnnounced()
    {
        Put("in.npy", [0, 0, 255, 255], 1, 4);
        Assert.Contains("clipped", Solve("denoise ~/in.npy -o ~/out.png").Error, StringComparison.Ordinal);
        Assert.Empty(Solve("denoise ~/in.npy -o ~/out.tif").Error);
    }

    [Fact]
    public void TheDemoImprovesItsPicture()
    {
        Outcome outcome = Run("demo -o ~/shown");
        Assert.Equal((0, ""), (outcome.Code, outcome.Error));
        Assert.Matches(@"PSNR from 1\d\.\d dB to 4\d\.\d dB", outcome.Output);
        Assert.Equal(["after.png", "before.png", "convergence.png"], Directory.GetFiles(PathOf("shown")).Select(Path.GetFileName).Order());
        static double Roughness(double[] values) => values.Zip(values.Skip(1), (left, right) => Math.Abs(left - right)).Sum();
        Assert.True(Roughness(Get("shown/after.png").Values) < 0.1 * Roughness(Get("shown/before.png").Values));
    }
}
