using PrePdhg.IO;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Tests.Commands;

public sealed class VerbTests : CommandTests
{
    [Theory]
    [InlineData("in.png", "")]
    [InlineData("first.npy", "")]
    [InlineData("last.npy", "")]
    [InlineData("grey.png", "--foreground 1,0,0 --background 0,0,0")]
    public void SegmentCutsBetweenTwoColours(string name, string options)
    {
        double[] blue = Repeat(Step, 2), green = [.. blue.Select(value => 1 - value)], planes = [.. new double[8], .. green, .. blue];
        Put("in.png", new NumericArray(planes, [3, 2, 4], SampleFormat.UInt8, IsColour: true));
        Put("first.npy", planes, 3, 2, 4);
        Put("last.npy", [.. blue.SelectMany(value => new[] { 0, 1 - value, value })], 2, 4, 3);
        Put("grey.png", blue, 2, 4);

        // Four pixels gain α‖foreground − background‖² each, and the boundary crosses two edges.
        double expected = name == "grey.png" ? -2 + (2 * Math.Exp(-3)) : -4 + (2 * Math.Exp(-2));
        Assert.Equal(expected, Solve($"segment ~/{name} --beta 1 {options} -o ~/mask.png").Objective, 1e-5);
        Assert.Equal(blue, Get("mask.png").Values);
        Assert.Equal([2, 4], Get("mask.png").Lengths);
    }

    [Fact]
    public void SegmentThresholdsOnlyImages()
    {
        Put("in.npy", Noise(60), 3, 4, 5);
        const string Line = "segment ~/in.npy --method pdhg --tau 1 --tol 0 --max-iterations 2 -o ~/out.";
        Assert.Equal((1, 1), (Run(Line + "csv").Code, Run(Line + "tif").Code));
        double[] u = Get("out.csv").Values;
        Assert.Contains(u, value => value is > 0.01 and < 0.99);
        Assert.Equal(u.Select(value => value > 0.5 ? 1.0 : 0), Get("out.tif").Values);
    }

    [Theory]
    [InlineData("npy", 1, "", 3)]
    [InlineData("tif", 1, "--spacing 0.5", 1.5)]
    [InlineData("npy", 2, "--normalize", 3)]
    public void EmdMovesAPointAlongItsRow(string extension, double total, string options, double distance)
    {
        double[] from = new double[20], to = new double[20], flux = new double[40];
        (from[5], to[8]) = (1, total);
        flux.AsSpan(25, 3).Fill(distance / 3);
        Put("from.npy", from, 4, 5);
        Put("to.csv", to, 4, 5);
        Assert.Equal(
            distance, Solve($"emd ~/from.npy ~/to.csv {options} --tol 1e-7 -o ~/flux.{extension} --picture ~/also.png").Objective, 1e-5);
        Assert.Equal([2, 4, 5], Get($"flux.{extension}").Lengths);
        AssertNear(flux, Get($"flux.{extension}").Values, 1e-2);
        Solve($"emd ~/from.npy ~/to.csv {options} --tol 1e-7 -o ~/flux.png");
        Assert.True(Get("flux.png").IsColour);
        Assert.Equal(Get("also.png").Values, Get("flux.png").Values);
    }

    [Theory]
    [InlineData("", true, 45)]
    [InlineData("--geometry parallel", false, 22.5)]
    [InlineData("--angles 0,20,40,60,80,100,120,140 --geometry parallel --tv isotropic", false, 20)]
    [InlineData("--angles ~/angles.csv", true, 40)]
    public void CtRecoversAPhantom(string options, bool isFan, double spacing)
    {
        double[] degrees = [.. Enumerable.Range(0, 8).Select(view => view * spacing)], phantom = Noise(16);
        SparseMatrix r = isFan ? Projectors.FanBeam(4, degrees, 9) : Projectors.ParallelBeam(4, degrees, 9);
        Put("angles.csv", degrees, 8);
        Put(
            "in.npy",
            [.. Enumerable.Range(0, 72)
                .Select(row =>
                    r.ColumnsOf(row).ToArray().Zip(r.ValuesOf(row).ToArray(), (pixel, length) => length * phantom[pixel]).Sum())],
            8,
            9);
        Solve($"ct ~/in.npy --size 4 --lambda 1e-4 {options} -o ~/out.npy");
        Assert.Equal([4, 4], Get("out.npy").Lengths);
        AssertNear(phantom, Get("out.npy").Values, 1e-2);
    }

    [Theory]
    [InlineData("r.mtx")]
    [InlineData("r.csv")]
    public void CtWithTheIdentityIsRof(string matrix)
    {
        Save("r.mtx", "%%MatrixMarket matrix coordinate pattern general\n4 4 4\n1 1\n2 2\n3 3\n4 4\n");
        Save("r.csv", "1,0,0,0\n0,1,0,0\n0,0,1,0\n0,0,0,1\n");
        Put("in.csv", Step, 4);
        Assert.Equal(0.375, Solve($"ct ~/in.csv --matrix ~/{matrix} --lambda 0.25 --tol 1e-8 -o ~/out.csv").Objective, 1e-6);
        AssertNear([0.25, 0.25, 0.75, 0.75], Get("out.csv").Values, 1e-4);
    }

    [Theory]
    [InlineData("k.csv", 2, 1)]
    [InlineData("k.png", 1, 4)]
    public void DeblurUndoesAShift(string kernel, double gain, int lambda)
    {
        // The tap before the origin moves the image left. An array keeps its gain, and an image is scaled to sum to 1.
        Put("k.csv", [2, 0, 0], 1, 3);
        Put("k.png", [0.2, 0, 0], 1, 3);
        Put("in.npy", Repeat([0, gain, gain, 0], 2), 2, 4);
        Assert.Equal(1.75, Solve($"deblur ~/in.npy --kernel ~/{kernel} --lambda {lambda} --tol 1e-8 -o ~/out.npy").Objective, 1e-6);
        AssertNear(Repeat(SmoothedStep, 2), Get("out.npy").Values, 1e-3);
    }

    [Fact]
    public void DeblurKeepsToItsBox()
    {
        Put("in.csv", [-1, -1, 2, 2], 4);
        Assert.Equal(9, Solve("deblur ~/in.csv --kernel gaussian:1,1 --lambda 4 --box --tol 1e-8 -o ~/out.csv").Objective, 1e-5);
        AssertNear(Step, Get("out.csv").Values, 1e-4);
    }

    [Theory]
    [InlineData("gaussian:3,0.8493218002880191", new[] { 0.25, 0.5, 0.25 })]
    [InlineData("gaussian:2,1e-3", new[] { 0.5, 0.5 })]
    public void AGaussianEqualsItsArray(string kernel, double[] taps)
    {
        Put("k.npy", [.. taps.SelectMany(down => taps.Select(across => down * across))], taps.Length, taps.Length);
        Put("in.png", new NumericArray(Noise(105), [3, 5, 7], SampleFormat.UInt8, IsColour: true));
        Assert.Equal(
            Solve("deblur ~/in.png --lambda 50 --kernel ~/k.npy").Objective,
            Solve($"deblur ~/in.png --lambda 50 --kernel {kernel} -o ~/out.png").Objective,
            1e-6);
        Assert.Equal([3, 5, 7], Get("out.png").Lengths);
    }

    [Theory]
    [InlineData("a.csv", new[] { 4 })]
    [InlineData("a.csv", new[] { 1, 4 })]
    [InlineData("a.mtx", new[] { 4, 1 })]
    public void LassoWithOrthogonalColumnsShrinks(string matrix, int[] lengths)
    {
        Save("a.csv", "2,0,0\n0,1,0\n0,0,1\n0,0,0\n");
        Save("a.mtx", "%%MatrixMarket matrix coordinate real general\n4 3 3\n1 1 2\n2 2 1\n3 3 1\n");
        Put("b.npy", [3, -2, 0.5, 1], lengths);
        Assert.Equal(3.5, Solve($"lasso ~/{matrix} ~/b.npy --tol 1e-10 -o ~/x.npy").Objective, 1e-8);
        Assert.Equal([3], Get("x.npy").Lengths);
        AssertNear([1.25, -1, 0], Get("x.npy").Values, 1e-4);
    }
}
