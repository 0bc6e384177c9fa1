using System.Numerics;
using PrePdhg.Numerics.Spectral;
using PrePdhg.Threading;

namespace PrePdhg.Tests.Spectral;

public sealed class FourierTests
{
    [Theory]
    [MemberData(nameof(Shape.All), MemberType = typeof(Shape))]
    public void FftMatchesTheDefinitionAndInverts(string text)
    {
        Shape shape = Shape.Parse(text);
        double[] input = Samples.Random(shape.Size, seed: 1);
        Complex[] expected = Naive.Dft(shape, input);
        CheckFft<double>(shape, input, expected);
        CheckFft<float>(shape, input, expected);
    }

    [Theory]
    [MemberData(nameof(Shape.All), MemberType = typeof(Shape))]
    public void FilterConvolves(string text)
    {
        Shape shape = Shape.Parse(text);
        double[] input = Samples.Random(shape.Size, seed: 2), kernel = new double[shape.ItemSize];
        var random = new Random(3);
        for (int tap = 0; tap < 6; tap++) kernel[random.Next(kernel.Length)] = random.NextDouble() - 0.5;
        double[] convolved = Naive.Convolve(shape, input, kernel, adjoint: false);
        double[] correlated = Naive.Convolve(shape, input, kernel, adjoint: true);
        double[] normal = Naive.Convolve(shape, convolved, kernel, adjoint: true);
        CheckFilter<double>(shape, input, kernel, convolved, correlated, normal);
        CheckFilter<float>(shape, input, kernel, convolved, correlated, normal);
    }

    [Fact]
    public void SymbolPaddingIsZero()
    {
        double[] impulse = new double[6 * 5];
        impulse[0] = 1;
        (double[] re, double[] im) = new FourierFilter<float>([6, 5], 1).SymbolOf(impulse);
        Assert.Equal(4 * 5, re.Count(value => value == 1));
        Assert.Equal(re.Length - 4 * 5, re.Count(value => value == 0));
        Assert.All(im, value => Assert.Equal(0, Math.Abs(value)));
    }

    private static void CheckFft<T>(Shape shape, double[] input, Complex[] expected)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var fft = new RealFft<T>(shape.Lengths, shape.Batch);
        fft.Forward(Samples.Padded<T>(input), Team.Solo);
        Samples.AssertClose([.. Parts(expected)], Samples.Padded<T>(Parts(Enumerable.Range(0, shape.Size).Select(fft.Entry))));
        T[] restored = Samples.Blank<T>(shape.Size);
        fft.Inverse(restored, Team.Solo);
        Samples.AssertClose(input, restored);
    }

    private static void CheckFilter<T>(
        Shape shape, double[] input, double[] kernel, double[] convolved, double[] correlated, double[] normal)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var filter = new FourierFilter<T>(shape.Lengths, shape.Batch);
        (double[] real, double[] imaginary) = filter.SymbolOf(kernel);
        T[] re = Samples.Padded<T>(real), im = Samples.Padded<T>(imaginary);
        Samples.AssertMaps<T>(input, convolved, (x, y) => filter.Apply(x, y, re, im, conjugate: false, Team.Solo));
        Samples.AssertMaps<T>(input, correlated, (x, y) => filter.Apply(x, y, re, im, conjugate: true, Team.Solo));

        // The kernel's symbol has no zeros, so this fills exactly the padding with a value that must not matter.
        T[] power = Samples.Padded<T>(real.Zip(imaginary, (a, b) => a == 0 && b == 0 ? 1e30 : a * a + b * b));
        Samples.AssertMaps<T>(input, normal, (x, y) => filter.Apply(x, y, power, null, conjugate: false, Team.Solo));
    }

    private static IEnumerable<double> Parts(IEnumerable<Complex> values) =>
        values.SelectMany(value => new[] { value.Real, value.Imaginary });
}
