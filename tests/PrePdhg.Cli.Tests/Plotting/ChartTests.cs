using PrePdhg.IO.Files;
using PrePdhg.IO.Plotting;

namespace PrePdhg.Cli.Tests.Plotting;

public sealed class ChartTests
{
    [Fact]
    public void PowerLawIsStraightOnLogarithmicAxes()
    {
        NumericArray chart = Draw([1, 3, 20, 100], [1, 1 / 3.0, 0.05, 0.01], logarithmic: true);
        Assert.Equal([3, 560, 900], chart.Lengths);
        (int Row, int Column)[] line = Pixels.Blue(chart);
        double slope = (double)(line[^1].Row - line[0].Row) / (line[^1].Column - line[0].Column);
        Assert.InRange(slope, 0.4, 0.7);
        Assert.All(line, pixel => Assert.Equal(line[0].Row + slope * (pixel.Column - line[0].Column), pixel.Row, 3.0));
    }

    [Fact]
    public void UnplottablePointsAreSkipped() => Assert.Equal(
        Draw([1, 9], [5, 2], logarithmic: true).Values,
        Draw([1, 2, 3, 0, double.PositiveInfinity, 9], [5, double.NaN, -1, 1, 1, 2], logarithmic: true).Values);

    [Theory]
    [InlineData(new double[0])]
    [InlineData(new[] { 3.0 })]
    [InlineData(new[] { 1, 1 + 1e-15 })]
    [InlineData(new[] { 1, 1 + 1e-11 })]
    [InlineData(new[] { double.Epsilon, 1e-310 })]
    [InlineData(new[] { double.MinValue, double.Epsilon, double.MaxValue })]
    public void DegenerateSeriesStillDraw(double[] values)
    {
        foreach (bool logarithmic in new[] { false, true })
        {
            NumericArray chart = Draw(values, values, logarithmic);
            Assert.True(chart.Values.All(value => value is >= 0 and <= 1));
            Assert.Equal(values.Length > 0, Pixels.Blue(chart).Length > 0);
        }
    }

    [Fact]
    public void NamedSeriesGetALegendEvenWhenEmpty()
    {
        Assert.Empty(Pixels.Blue(Chart.Draw("", "", "", [], false, false)));
        Assert.NotEmpty(Pixels.Blue(Chart.Draw("λ", "", "", [new Series(new string('w', 300), [], [])], false, false)));
    }

    [Theory]
    [InlineData(0.1, 0.93, false, "0 0.2 0.4 0.6 0.8 1.0")]
    [InlineData(0, 2.4e7, false, "0 5e6 1e7 1.5e7 2e7 2.5e7")]
    [InlineData(2, 470, true, "1 10 100 1000")]
    [InlineData(3e-10, 0.5, true, "1e-10 1e-8 1e-6 1e-4 1e-2 1e0")]
    public void TicksAreRound(double low, double high, bool logarithmic, string labels) =>
        Assert.Equal(labels, string.Join(' ', new Axis([low, high], logarithmic).Ticks.Select(tick => tick.Label)));

    [Fact]
    public void EveryPrintableCharacterHasItsOwnGlyph()
    {
        Assert.Equal(Enumerable.Range('!', 94).Select(code => (char)code), Glyphs.Strokes.Keys.Order());
        Assert.Distinct(Glyphs.Strokes.Values);
    }

    private static NumericArray Draw(double[] x, double[] y, bool logarithmic) =>
        Chart.Draw("title", "x", "y", [new Series("", x, y)], logarithmic, logarithmic);
}
