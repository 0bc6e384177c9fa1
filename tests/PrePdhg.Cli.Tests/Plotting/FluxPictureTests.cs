using PrePdhg.Cli.Plotting;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Tests.Plotting;

public sealed class FluxPictureTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(-1, 0)]
    [InlineData(0, 1)]
    [InlineData(0, -1)]
    public void ArrowsPointAlongTheFlux(int down, int right)
    {
        NumericArray picture = FluxPicture.Draw([down, right], [0], [0], 1, 1);
        (int Row, int Column)[] ink = Pixels.Where(picture, (red, _, _) => red < 0.5);

        // The head adds ink at the end it points to.
        double centre = (picture.Lengths[1] - 1) / 2.0;
        Assert.Equal(down, Math.Sign(Math.Round(ink.Average(pixel => pixel.Row) - centre)));
        Assert.Equal(right, Math.Sign(Math.Round(ink.Average(pixel => pixel.Column) - centre)));
    }

    [Fact]
    public void MassLeavesOrangeAndReachesBlue()
    {
        NumericArray picture = FluxPicture.Draw([0, double.NaN, 0, 0], [1, 0], [0, 1], 1, 2);
        Assert.Equal([3, 320, 640], picture.Lengths);
        Assert.Equal(319, Pixels.Where(picture, (red, _, blue) => red - blue > 0.4).Max(pixel => pixel.Column));
        Assert.Equal(320, Pixels.Blue(picture).Min(pixel => pixel.Column));
    }

    [Fact]
    public void LargeGridsAreReduced() =>
        Assert.Equal([3, 24, 1024], FluxPicture.Draw(new double[10_000], new double[5000], new double[5000], 1, 5000).Lengths);
}
