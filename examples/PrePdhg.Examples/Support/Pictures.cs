namespace PrePdhg.Examples;

internal static class Pictures
{
    // The head of Shepp and Logan in its usual high-contrast form, as ellipses in [−1, 1]².
    private static readonly (double Level, double Width, double Height, double X, double Y, double Degrees)[] Ellipses =
    [
        (1, 0.69, 0.92, 0, 0, 0),
        (-0.8, 0.6624, 0.874, 0, -0.0184, 0),
        (-0.2, 0.11, 0.31, 0.22, 0, -18),
        (-0.2, 0.16, 0.41, -0.22, 0, 18),
        (0.1, 0.21, 0.25, 0, 0.35, 0),
        (0.1, 0.046, 0.046, 0, 0.1, 0),
        (0.1, 0.046, 0.046, 0, -0.1, 0),
        (0.1, 0.046, 0.023, -0.08, -0.605, 0),
        (0.1, 0.023, 0.023, 0, -0.606, 0),
        (0.1, 0.023, 0.046, 0.06, -0.605, 0),
    ];

    public static Tensor<double> Phantom(int size, double peak)
    {
        var pixels = new double[size * size];
        for (int i = 0; i < pixels.Length; i++)
        {
            double x = (2.0 * (i % size) / (size - 1)) - 1, y = 1 - (2.0 * (i / size) / (size - 1));
            foreach (var ellipse in Ellipses)
            {
                (double sin, double cos) = double.SinCosPi(ellipse.Degrees / 180);
                double dx = x - ellipse.X, dy = y - ellipse.Y;
                if (double.Hypot(((dx * cos) + (dy * sin)) / ellipse.Width, ((dy * cos) - (dx * sin)) / ellipse.Height) <= 1) pixels[i] += peak * ellipse.Level;
            }
        }

        return Tensor.Create(pixels, [size, size]);
    }

    public static Tensor<double> WithGaussianNoise(Tensor<double> clean, double deviation, int seed = 1)
    {
        var random = new Random(seed);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());
        return Tensor.Create([.. clean.Select(value => value + (deviation * Normal()))], clean.Lengths);
    }

    public static double Psnr(Tensor<double> picture, Tensor<double> truth, double peak) =>
        10 * Math.Log10(peak * peak / picture.Zip(truth, (a, b) => (a - b) * (a - b)).Average());
}
