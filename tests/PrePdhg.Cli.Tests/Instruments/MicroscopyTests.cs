using System.Numerics.Tensors;
using System.Text.Json;
using PrePdhg.IO;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Tests.Instruments;

public sealed class MicroscopyTests : InstrumentTests
{
    // Without a blur, a slice of counts c moves to c/(1 ± 1/(λh)) towards the other, for a distance h between them.
    [Theory]
    [InlineData("in.npy", 1)]
    [InlineData("in.tif", 65535)]
    public void CountsFollowTheirClosedFormChannelByChannel(string name, double scale)
    {
        double[] counts = [.. Stretch([110, 540, 540, 110], 6).Select(count => count / scale)];
        AxisKind[] axes = [AxisKind.Channel, AxisKind.Slice, AxisKind.Row, AxisKind.Column];
        Put(name, new NumericArray(counts, [2, 2, 2, 3], SampleFormat.UInt16, IsColour: false) { Axes = axes });
        Put("psf.npy", [1], 1, 1, 1);

        Solve($"deblur ~/{name} --kernel ~/psf.npy --poisson --background 20 --spacing 4,2,2 --lambda 5 --tol 1e-9 -o ~/out.npy");
        double[] expected = [(110 / 0.9) - 20, (540 / 1.1) - 20];
        double[] result = [.. Result().Select(value => value * scale).Order()];
        AssertNear(Stretch(expected, 12), result, 0.05);
    }

    [Theory]
    [InlineData("--lambda 3000", EdgeRule.Periodic)]
    [InlineData("--lambda 3000 --edges unknown", EdgeRule.Periodic)]
    [InlineData("--poisson --edges reflect", EdgeRule.Reflect)]
    public void AVolumeIsSharpenedAlongItsSlices(string options, EdgeRule edges)
    {
        double[] truth = [.. Enumerable.Range(0, 10).SelectMany(z => Phantom(12).Select(value => z is 4 or 5 ? 0.1 + value : 0.1))];
        Tensor<double> psf = Shaped([0.25, 0.45, 0.3], 3, 1, 1);
        Store("psf.npy", psf);
        Store("in.npy", Operators.Convolution(psf, edges).Apply(Shaped(truth, 10, 12, 12)));

        Assert.Empty(Solve($"deblur ~/in.npy --kernel ~/psf.npy {options} --tol 1e-3 -o ~/out.npy").Error);
        Assert.InRange(ErrorOf(Result(), truth), 0, 0.03);
    }

    [Theory]
    [InlineData(new[] { 0, 1000, 2000, 1000, 0.0 }, "", "--normalize")]
    [InlineData(new[] { 0, 1000, 2000, 1000, 0.0 }, "--normalize", "")]
    [InlineData(new[] { 0.5, 0.25, 0, 0, 0.25 }, "", "in a corner")]
    [InlineData(new[] { 0.5, 0.25, 0.15, 0.06, 0.04 }, "", "")]
    public void AKernelThatIsNoBlurGetsItsHint(double[] taps, string options, string hint)
    {
        Put("in.npy", Noise(64), 8, 8);
        Put("psf.npy", taps, 1, 5);
        string error = Run($"deblur ~/in.npy --kernel ~/psf.npy --edges periodic --tol 0.1 {options}").Error;
        if (hint == "") Assert.Empty(error);
        else Assert.Contains(hint, error);
    }

    // The kernels shift by a slice in opposite directions, and the objective is then the total variation of both channels.
    [Theory]
    [InlineData("--lambda 1e6")]
    [InlineData("--lambda 1e6 --poisson")]
    public void EachChannelMayHaveItsOwnKernel(string options)
    {
        Put("in.npy", Stretch([2, 9, 2, 2, 3, 7, 3, 3], 4), 2, 4, 2, 2);
        Put("psf.npy", [0, 0, 1, 1, 0, 0], 2, 3, 1, 1);

        var outcome = Solve($"deblur ~/in.npy --kernel ~/psf.npy {options} --tol 1e-7 -o ~/out.npy --json");
        AssertNear(Stretch([9, 2, 2, 2, 3, 3, 7, 3], 4), Result(), 1e-2);
        Assert.Contains("\"residual_1\"", outcome.Output);
        double objective = JsonElement.Parse(outcome.Output).GetProperty("objective").GetDouble();
        if (!options.Contains("poisson")) Assert.Equal(4 * (7 + 4 + 4), objective, 2);

        Put("three.npy", new double[3], 3, 1, 1, 1);
        Run("deblur ~/in.npy --kernel ~/three.npy").AssertRefused("for each channel");
        Run("deblur ~/in.npy --kernel ~/psf.npy --checkpoint ~/state.npz").AssertRefused("each channel");
    }

    [Fact]
    public void NegativeCountsAndFramesForSlicesAreRefused()
    {
        Put("in.npy", [1, -2, 3, 4], 2, 2);
        Put("psf.npy", [1], 1, 1, 1);
        Run("deblur ~/in.npy --kernel gaussian:1,1 --poisson").AssertRefused("not negative", "--background");
        Run("deblur @/flat-time.tif --kernel ~/psf.npy").AssertRefused("no slices");
    }
}
