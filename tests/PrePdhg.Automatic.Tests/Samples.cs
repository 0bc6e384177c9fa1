namespace PrePdhg.Automatic.Tests;

/// <summary>Seeded data.</summary>
internal static class Samples
{
    public static Tensor<double> Of(int rows, int columns, Func<int, int, double> entry) =>
        Tensor.Create([.. Enumerable.Range(0, rows * columns).Select(k => entry(k / columns, k % columns))], [rows, columns]);

    /// <summary>A disc on a ramp, with a share of its pixels replaced by noise.</summary>
    public static Tensor<double> Picture(int size, double scale = 1, double noise = 0.2)
    {
        var random = new Random(1);
        return Of(size, size, (i, j) =>
            scale * (random.NextDouble() < noise ? random.NextDouble()
                : double.Hypot(i - (size / 2), j - (size / 3)) < size / 4 ? 0.9
                : 0.5 * i / size));
    }

    public static Tensor<double> Noise(int rows, int columns, int seed, double scale = 1)
    {
        var random = new Random(seed);
        return Of(rows, columns, (_, _) => scale * ((2 * random.NextDouble()) - 1));
    }

    /// <summary>Mass at one point of a row, wanted at another: the distance is the mass times their separation.</summary>
    public static Tensor<double> Dipole(int size, int separation, double mass = 1, double wanted = 1) =>
        Of(size, size, (i, j) => i != size / 2 ? 0 : j == 2 ? mass : j == 2 + separation ? -wanted * mass : 0);

    public static SparseMatrix Projector(int size) =>
        Projectors.ParallelBeam(size, [.. Enumerable.Range(0, 12).Select(k => 15.0 * k)], 3 * size / 2);

    /// <summary>‖∇u‖₁ + λ‖u − b‖₁, by plain loops.</summary>
    public static double TvL1(Tensor<double> u, Tensor<double> b, double lambda)
    {
        double sum = 0;
        for (nint i = 0; i < u.Lengths[0]; i++)
        {
            for (nint j = 0; j < u.Lengths[1]; j++)
            {
                sum += lambda * Math.Abs(u[i, j] - b[i, j]);
                if (i > 0) sum += Math.Abs(u[i, j] - u[i - 1, j]);
                if (j > 0) sum += Math.Abs(u[i, j] - u[i, j - 1]);
            }
        }

        return sum;
    }
}
