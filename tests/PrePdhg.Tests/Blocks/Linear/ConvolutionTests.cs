using PrePdhg.Engines.Probing;
using PrePdhg.Numerics.Convolutions;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Blocks;

/// <summary>Convolutions on arrays wide enough for vectors and threads, by each of their three routes.</summary>
public class ConvolutionTests
{
    public static IEnumerable<object[]> Cases =>
        from edges in Enum.GetValues<EdgeRule>()
        from width in new[] { 4, 13 }
        from isSeparable in new[] { false, true }
        select new object[] { edges, width, isSeparable };

    [Theory]
    [MemberData(nameof(Cases))]
    public void AgreesWithPlainLoops(EdgeRule edges, int width, bool isSeparable)
    {
        double[] kernel = isSeparable
            ? [.. Draw(1, width - 1).SelectMany(down => Times(down, Draw(2, width)))]
            : Draw(3, (width - 1) * width);
        var picture = new Cells([2, 14, 83], Draw(4, 2 * 14 * 83));
        LinearOperator blur = Operators.Convolution(Shaped(kernel, width - 1, width), edges);
        Close(picture.Convolve(edges, kernel, width - 1, width).Entries, blur.Apply(Shaped(picture.Entries, 2, 14, 83)), 1e-12);
        Assert.InRange(Checks.Adjoint(blur, 2, 14, 83).Error, 0, 1e-14);

        Type route = width < 13 || isSeparable ? typeof(DirectConvolution<double>)
            : edges == EdgeRule.Periodic ? typeof(FourierConvolution<double>) : typeof(PaddedConvolution<double>);
        Assert.IsType(route, new OperatorProbe(blur, [2, 14, 83]).Map);
    }

    [Fact]
    public void AChainOfWideBlursTakesOneTransform()
    {
        LinearOperator wide = Operators.Convolution(Draw(1, 140));
        Assert.IsType<FourierConvolution<double>>(new OperatorProbe(wide >> wide.Adjoint >> wide, [200]).Map);
    }

    [Fact]
    public void WhatLeavesNothingIsRefusedWithItsSizes()
    {
        Assert.Contains("[3, 8]", Assert.Throws<ArgumentException>(() => Operators.Crop(2).Apply(Shaped(new double[24], 3, 8))).Message);
        Assert.Contains(
            "[4]",
            Assert.Throws<ArgumentException>(
                () => Operators.Convolution(new double[5], EdgeRule.Unknown).Apply(Shaped(new double[4]))).Message);
        Assert.Throws<ArgumentException>("edges", () => Operators.Pad(1, EdgeRule.Unknown));
        Assert.Throws<ArgumentOutOfRangeException>("factor", () => Operators.Downsample(0));
    }
}
