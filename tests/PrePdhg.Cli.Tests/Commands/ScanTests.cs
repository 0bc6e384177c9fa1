using System.Numerics.Tensors;
using PrePdhg.Cli.Plotting;
using PrePdhg.Cli.Running;
using PrePdhg.IO;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Tests.Commands;

/// <summary>The geometries and stacks of ct, and the edges of deblur.</summary>
public class ScanTests : CommandTests
{
    private static readonly double[] Turn = [.. Enumerable.Range(0, 20).Select(view => 18.0 * view)];
    private static readonly double[] HalfTurn = [.. Turn.Select(degrees => degrees / 2)];

    private static readonly Dictionary<string, (ScanGeometry Scan, int[] Shape)> Scans = new()
    {
        ["--geometry parallel --center 7.3 --pitch 0.8"] = (ScanGeometry.Parallel(6, HalfTurn, 14, 0.8, 7.3), [6, 6]),
        ["--geometry parallel --tv isotropic"] = (ScanGeometry.Parallel(6, HalfTurn, 14), [3, 6, 6]),
        ["--detector flat --source-distance 9 --detector-distance 4 --pitch 1.2"] = (ScanGeometry.Fan(6, Turn, 14, 1.2, null, 9, 4, flat: true), [6, 6]),
        ["--geometry cone --slices 4 --center 6 --nonnegative"] = (ScanGeometry.Cone(6, Turn, 14, 10, 4, center: 6), [4, 6, 6]),
        ["--geometry cone --slices 2 --precision single"] = (ScanGeometry.Cone(6, Turn, 14, 5, 2), [2, 6, 6]),
    };

    public static TheoryData<string> Options => [.. Scans.Keys];

    [Theory]
    [MemberData(nameof(Options))]
    public void CtRecoversAPhantom(string options)
    {
        (ScanGeometry scan, int[] shape) = Scans[options];
        double[] phantom = Noise(shape.Aggregate((a, b) => a * b));
        Put("in.npy", Sinogram(scan, phantom, shape));
        Assert.Equal("generated", Solve($"ct ~/in.npy --size 6 --lambda 2e-4 --tol 1e-3 {options} -o ~/out.npy").Text("engine"));
        Assert.Equal(shape, Get("out.npy").Lengths);
        AssertNear(phantom, Get("out.npy").Values, 2e-2);
    }

    [Fact]
    public void AStackMayHaveItsAnglesFirstAndIsSmoothedAcrossItsSlices()
    {
        // One ray through each of two voxels is ROF along the stack.
        Put("sinograms.npy", [0, 0, 1, 1], 2, 2, 1);
        Put("projections.npy", [0, 1, 0, 1], 2, 2, 1);
        foreach (string input in new[] { "~/sinograms.npy", "~/projections.npy --layout projections" })
        {
            Solve($"ct {input} --size 1 --geometry parallel --lambda 0.5 --tol 1e-8 -o ~/out.npy");
            AssertNear([0.25, 0.75], Get("out.npy").Values, 1e-3);
        }
    }

    [Theory]
    [InlineData("--geometry parallel --size 2 --angles 0,90")]
    [InlineData("--geometry parallel --size 2 --angles 0,90 --method pdhg")]
    [InlineData("--matrix ~/r.csv")]
    public void NonNegativeHolds(string options)
    {
        Save("r.csv", "1,0,1,0\n0,1,0,1\n0,0,1,1\n1,1,0,0\n");
        Put("in.npy", [-2, -2, -2, -2], 2, 2);
        Assert.Equal(8, Solve($"ct ~/in.npy --nonnegative {options} -o ~/out.npy").Objective, 1e-3);
        Assert.All(Get("out.npy").Values, value => Assert.InRange(value, 0, 1e-3));
    }

    [Theory]
    [InlineData("~/flat.npy --geometry cone", "[3, 5]", "[rows, angles, rays]")]
    [InlineData("~/stacks.npy", "[2, 1, 3, 5]", "a stack of those")]
    [InlineData("~/flat.npy --center 9", "'9'", "5 rays")]
    [InlineData("~/stack.npy --angles 0,90", "2 angles", "3 views")]
    [InlineData("~/flat.npy --source-distance 2", "is 2", "size 4")]
    [InlineData("~/flat.npy --geometry parallel --source-distance 20", "parallel", "--source-distance")]
    public void GeometryThatDoesNotFitIsRefusedWithBothSizes(string line, string first, string second)
    {
        Put("flat.npy", new double[15], 3, 5);
        Put("stack.npy", new double[30], 2, 3, 5);
        Put("stacks.npy", new double[30], 2, 1, 3, 5);
        Outcome outcome = Run($"ct {line} --size 4");
        Assert.Equal(2, outcome.Code);
        Assert.Contains(first, outcome.Error);
        Assert.Contains(second, outcome.Error);
    }

    [Theory]
    [InlineData("unknown", 5)]
    [InlineData("unknown", 6)]
    [InlineData("reflect", 5)]
    public void ACropOfABlurredPictureIsSharpenedOnlyWithTheRightEdges(string edges, int width)
    {
        double[] scene = Landscape.Draw(60, 70).Values;
        Tensor<double> kernel = Tensors.Wrap(Repeat([1.0 / width / width], width * width), width, width);
        int[] shape = [scene.Length / 60 / 70, 60, 70];
        double[] Cropped(LinearOperator map) => [.. (map >> Operators.Crop(8)).Apply(Tensors.Wrap(scene, shape))];
        double Miss(double[] picture) => picture.Zip(Cropped(Operators.Identity), (a, b) => (a - b) * (a - b)).Sum();

        // A mirror is only right for a scene that goes on as its mirror image.
        double[] blurred = edges == "unknown"
            ? Cropped(Operators.Convolution(kernel))
            : [.. (Operators.Crop(8) >> Operators.Convolution(kernel, EdgeRule.Reflect)).Apply(Tensors.Wrap(scene, shape))];
        Put("in.npy", blurred, shape[0], 44, 54);
        Put("k.npy", [.. kernel], width, width);
        Assert.Contains("--edges unknown", Solve("deblur ~/in.npy --kernel ~/k.npy -o ~/wrapped.npy").Error);
        Assert.Empty(Solve($"deblur ~/in.npy --kernel ~/k.npy --edges {edges} -o ~/out.npy").Error);
        Assert.True(Miss(Get("wrapped.npy").Values) > Miss(blurred));
        Assert.InRange(Miss(Get("out.npy").Values), 0, Miss(blurred) / 2);
    }

    [Fact]
    public void APeriodicBlurGetsNoWarning()
    {
        double[] ramp = [.. Enumerable.Range(0, 400).Select(index => index / 400.0)];
        Put("k.npy", [0.1, 0.8, 0.1], 3, 1);
        Put("in.npy", [.. Operators.Convolution(Tensors.Wrap([0.1, 0.8, 0.1], 3, 1)).Apply(Tensors.Wrap(ramp, 20, 20))], 20, 20);
        Assert.Empty(Solve("deblur ~/in.npy --kernel ~/k.npy").Error);
    }

    private static NumericArray Sinogram(ScanGeometry scan, double[] phantom, int[] shape)
    {
        Tensor<double> sinogram = Operators.Projection(scan).Apply(Tensors.Wrap(phantom, shape));
        return new NumericArray(
            [.. sinogram], [.. sinogram.Lengths.ToArray().Select(length => (int)length)], SampleFormat.Double, IsColour: false);
    }
}
