namespace PrePdhg.Benchmarks.Inputs;

/// <summary>Seeded pictures and noise, for rows that need no data folder.</summary>
internal static class Synthetic
{
    /// <summary>A shaded background, a disc, a bar and a patch of stripes, with values in [0, 1].</summary>
    public static double[] Picture(int side) =>
        Arrays.Tabulate(side * side, index => Scene((double)(index / side) / side, (double)(index % side) / side));

    public static double[] NoisyPicture(int side)
    {
        var random = new Random(1);
        return Arrays.Tabulate(side * side, index => Impulse(random, Scene((double)(index / side) / side, (double)(index % side) / side)));
    }

    /// <summary>The picture drifts sideways from slice to slice.</summary>
    public static double[] NoisyVolume(int side)
    {
        var random = new Random(2);
        return Arrays.Tabulate(side * side * side, index =>
            Impulse(random, Scene((double)(index / side % side) / side, ((index % side) + (0.2 * (index / side / side))) / side % 1)));
    }

    public static double[] WithGaussianNoise(double[] clean, double deviation, int seed = 3)
    {
        var random = new Random(seed);
        return Array.ConvertAll(clean, value => value + (deviation * Gaussian(random)));
    }

    public static double[] WithImpulses(double[] clean)
    {
        var random = new Random(1);
        return Array.ConvertAll(clean, value => Impulse(random, value));
    }

    /// <summary>A signal that jumps to a new level in [0, 1] about every 500 points.</summary>
    public static double[] Steps(int length)
    {
        var random = new Random(2);
        double level = 0;
        return Arrays.Tabulate(length, _ => level = random.Next(500) == 0 ? random.NextDouble() : level);
    }

    public static double Gaussian(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    /// <summary>A Gaussian bump on a square grid that sums to 1.</summary>
    public static double[] Bump(int side, double row, double column, double deviation) =>
        Normalized(Arrays.Tabulate(side * side, index =>
            Math.Exp(-Math.Pow(double.Hypot((index / side) - row, (index % side) - column) / deviation, 2) / 2)));

    public static double[] Normalized(double[] mass) => Arrays.Times(1 / mass.Sum(), mass);

    private static double Impulse(Random random, double value) => random.NextDouble() < 0.15 ? random.Next(2) : value;

    private static double Scene(double y, double x) =>
        double.Hypot(y - 0.35, x - 0.3) < 0.2 ? 0.9 - (0.4 * y)
        : y is > 0.7 and < 0.85 && x is > 0.1 and < 0.6 ? 0.05
        : y is > 0.15 and < 0.9 && x is > 0.68 and < 0.92 ? 0.6 + (0.25 * Math.Sin(60 * (x + (y * y))))
        : 0.2 + (0.25 * x) + (0.08 * Math.Sin(9 * y) * Math.Cos(7 * x));
}
