using System.Numerics;

namespace PrePdhg.Examples;

// The inputs of the imaging examples.
internal static class Scenes
{
    // A background, a disc, a square, a ring and a triangle, in five levels.
    public static Tensor<double> Shapes(int size, double[] levels, double shift = 0)
    {
        static int RegionAt(double y, double x) =>
            double.Hypot(y - 0.3, x - 0.28) < 0.19 ? 1
            : Math.Abs(y - 0.3) + Math.Abs(x - 0.72) < 0.21 ? 2
            : double.Hypot(y - 0.73, x - 0.28) is > 0.08 and < 0.19 ? 3
            : y < 0.9 && 0.6 * (y - 0.57) > Math.Abs(x - 0.72) ? 4
            : 0;

        return Tensor.Create([.. Enumerable.Range(0, size * size).Select(i => levels[RegionAt((double)(i / size) / size, ((double)(i % size) / size) - shift)])], [size, size]);
    }

    public static double Texture(double y, double x) =>
        0.5 + (0.17 * Math.Sin((0.41 * x) + (0.13 * y))) + (0.17 * Math.Sin((0.37 * y) - (0.11 * x))) + (0.12 * Math.Sin(0.23 * (x + y)) * Math.Cos(0.19 * (x - y)));

    // Coils on a circle around the picture. Their squared moduli add up to 1 at each pixel.
    public static Tensor<Complex> CoilMaps(int coils, int size)
    {
        Complex Field(int coil, int pixel)
        {
            Complex place = new((2.0 * (pixel % size) / size) - 1, (2.0 * (pixel / size) / size) - 1);
            return 1 / (place - Complex.FromPolarCoordinates(1.5, Math.Tau * coil / coils));
        }

        double Total(int pixel) => Math.Sqrt(Enumerable.Range(0, coils).Sum(coil => Math.Pow(Field(coil, pixel).Magnitude, 2)));
        int pixels = size * size;
        return Tensor.Create([.. Enumerable.Range(0, coils * pixels).Select(i => Field(i / pixels, i % pixels) / Total(i % pixels))], [coils, size, size]);
    }
}
