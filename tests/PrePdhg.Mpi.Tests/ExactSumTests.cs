using PrePdhg.Numerics;

namespace PrePdhg.Mpi.Tests;

public sealed class ExactSumTests
{
    [Theory]
    [InlineData(1, new[] { 1e300, 1, -1e300 })]
    [InlineData(-1e-320, new[] { 5, -1e-320, -5 })]
    [InlineData(-0.375, new[] { -0.5, 0.25, -0.125 })]
    [InlineData(1e308, new[] { 1e308, 1e308, -1e308 })]
    [InlineData(double.NegativeInfinity, new[] { 1, double.NegativeInfinity })]
    [InlineData(double.NaN, new[] { double.PositiveInfinity, double.NegativeInfinity })]
    public void NothingIsLostToCancellation(double expected, double[] terms) => Assert.Equal(expected, Sum(terms));

    [Fact]
    public void TheOrderChangesNoBit()
    {
        var random = new Random(1);
        long[] whole = [.. Enumerable.Range(0, 1000).Select(_ => random.NextInt64(-1L << 40, 1L << 40) << random.Next(12))];
        double[] terms = Array.ConvertAll(whole, term => Math.ScaleB(term, -70));
        double first = Sum(terms);
        random.Shuffle(terms);

        Assert.Equal(first, Sum(terms));
        Assert.Equal(1, first / Math.ScaleB(whole.Sum(), -70), 1e-15);
    }

    private static double Sum(double[] terms)
    {
        long[] sum = new long[ExactSum.Length];
        foreach (double term in terms) ExactSum.Add(sum, term);
        return ExactSum.Value(sum);
    }
}
