using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Tests.Plotting;

internal static class Pixels
{
    /// <summary>The places whose red, green and blue pass the test.</summary>
    public static (int Row, int Column)[] Where(NumericArray picture, Func<double, double, double, bool> test)
    {
        int count = picture.Values.Length / 3;
        return [.. Enumerable.Range(0, count)
            .Where(pixel => test(picture.Values[pixel], picture.Values[count + pixel], picture.Values[2 * count + pixel]))
            .Select(pixel => Math.DivRem(pixel, picture.Lengths[2]))];
    }

    public static (int Row, int Column)[] Blue(NumericArray picture) => Where(picture, (red, _, blue) => blue - red > 0.4);
}
