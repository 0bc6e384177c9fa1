using System.Numerics;
using PrePdhg.Numerics.Spectral;
using PrePdhg.Numerics.Spectral.Wavelets;
using PrePdhg.Threading;

namespace PrePdhg.Tests.Spectral;

public sealed class WaveletTests
{
    [Theory]
    [MemberData(nameof(Shape.All), MemberType = typeof(Shape))]
    public void MatchesTheDefinitionAndIsOrthogonal(string text)
    {
        Shape shape = Shape.Parse(text);
        double[] input = Samples.Random(shape.Size, seed: 7);
        foreach ((int moments, int levels) in new[] { (1, 2), (2, 1), (3, 3), (4, 6), (4, 0) })
        {
            double[] expected = Naive.Wavelet(shape, input, Daubechies.LowPass(moments), levels);
            Assert.Equal(1, expected.Sum(value => value * value) / input.Sum(value => value * value), 1e-13);
            Check<double>(shape, moments, levels, input, expected);
            Check<float>(shape, moments, levels, input, expected);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void DetailOfAPolynomialVanishesAwayFromTheSeam(int moments)
    {
        double[] values = [.. Enumerable.Range(0, 32).Select(j => Math.Pow(1 + j / 8.0, moments - 1))];
        new Wavelet<double>([32], 1, moments, levels: 1).Forward(values, values, Team.Solo);
        Assert.All(values[16..(33 - moments)], detail => Assert.Equal(0, detail, 1e-13));
    }

    private static void Check<T>(Shape shape, int moments, int levels, double[] input, double[] expected)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var wavelet = new Wavelet<T>(shape.Lengths, shape.Batch, moments, levels);
        Samples.AssertMaps<T>(input, expected, (x, y) => wavelet.Forward(x, y, Team.Solo));
        Samples.AssertMaps<T>(expected, input, (x, y) => wavelet.Inverse(x, y, Team.Solo));
    }
}
