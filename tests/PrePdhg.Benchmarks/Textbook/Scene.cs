using System.Numerics;

namespace PrePdhg.Benchmarks.Textbook;

/// <summary>A square picture with values in [0, 1], and the seeded measurements that are made of it.</summary>
/// <param name="pixels">Its channels, one after the other.</param>
/// <param name="side">Its rows, and its columns.</param>
internal sealed class Scene(double[] pixels, int side)
{
    private const int KernelWidth = 9;
    private const int Coils = 4;

    private readonly double[] grey = pixels[..(side * side)];

    public int Side => side;

    public Tensor<double> Picture => Grid(grey);

    public static Tensor<double> Kernel =>
        Arrays.Shaped(Synthetic.Bump(KernelWidth, KernelWidth / 2, KernelWidth / 2, 1.5), KernelWidth, KernelWidth);

    /// <summary>A Gaussian of 5 × 5 × 5 voxels.</summary>
    public static Tensor<double> VolumeKernel
    {
        get
        {
            double[] slice = Synthetic.Bump(5, 2, 2, 1);
            double[] depths = Synthetic.Normalized(slice[..5]);
            return Arrays.Shaped([.. depths.SelectMany(share => Arrays.Times(share, slice))], 5, 5, 5);
        }
    }

    /// <summary>As many voxels as the picture has pixels: a window that drifts across it from slice to slice.</summary>
    public Tensor<double> Volume
    {
        get
        {
            int length = (int)Math.Round(Math.Cbrt(side * side));
            int stride = Math.Max(side / (2 * length), 1);
            double Voxel(int slice, int row, int column) => At((stride * row) + slice, (stride * column) + (slice / 2));
            double[] voxels = Arrays.Tabulate(length * length * length, k => Voxel(k / length / length, k / length % length, k % length));
            return Arrays.Shaped(voxels, length, length, length);
        }
    }

    /// <summary>A depth map with slanted faces, whose edges are the picture's.</summary>
    public Tensor<double> Depth
    {
        get
        {
            double[] smooth = Arrays.Flat(Blurred(Blurred(Picture)));
            double Step(int row, int column) => Math.Round(3 * smooth[(row * side) + column]) / 6;
            return Tabulate((row, column) => Step(row, column) + (0.3 * row / side) + (0.2 * column / side));
        }
    }

    /// <summary>Ones, but for a disc that is a quarter of the picture wide.</summary>
    public Tensor<double> OutsideHole =>
        Tabulate((row, column) => double.Hypot(row - (0.4 * side), column - (0.5 * side)) > side / 8 ? 1 : 0);

    /// <summary>The picture less its mirror image, which has the same mass.</summary>
    public Tensor<double> Surplus => Tabulate((row, column) => At(row, column) - At(row, side - 1 - column));

    /// <summary>The squared distance of each noisy pixel from each of four greys.</summary>
    public Tensor<double> LabelCosts
    {
        get
        {
            double[] noisy = Synthetic.WithGaussianNoise(grey, 0.1);
            double[] greys = [0.1, 0.35, 0.6, 0.85];
            double[] costs = [.. greys.SelectMany(level => noisy.Select(value => Math.Pow(value - level, 2)))];
            return Arrays.Shaped(costs, greys.Length, side, side);
        }
    }

    /// <summary>The differences of a noisy phase of several turns, each wrapped into [−π, π].</summary>
    public Tensor<double> WrappedDifferences
    {
        get
        {
            Tensor<double> phase = Noisy(Grid(Arrays.Times(6 * Math.PI, Arrays.Flat(Blurred(Picture)))), 0.5);
            return Map(Operators.Gradient2D.Apply(phase), difference => Math.IEEERemainder(difference, 2 * Math.PI));
        }
    }

    public Tensor<double> Colours => Arrays.Shaped(pixels, pixels.Length / grey.Length, side, side);

    public static Tensor<double> Noisy(Tensor<double> clean, double deviation) =>
        Tensor.Create(Synthetic.WithGaussianNoise(Arrays.Flat(clean), deviation), clean.Lengths);

    public static Tensor<double> WithImpulses(Tensor<double> clean) =>
        Tensor.Create(Synthetic.WithImpulses(Arrays.Flat(clean)), clean.Lengths);

    public static Tensor<double> Blurred(Tensor<double> sharp) => Operators.Convolution(Kernel).Apply(sharp);

    /// <summary>Poisson counts whose mean is <paramref name="peak"/> where the picture is white.</summary>
    public static Tensor<double> Counts(Tensor<double> brightness, double peak)
    {
        var random = new Random(4);
        return Map(brightness, value =>
        {
            int count = 0;
            for (double time = -Math.Log(1 - random.NextDouble()); time < peak * value; time -= Math.Log(1 - random.NextDouble())) count++;
            return count;
        });
    }

    /// <summary>Ones at this share of the pixels.</summary>
    public Tensor<double> Scattered(double share)
    {
        var random = new Random(5);
        return Tabulate((_, _) => random.NextDouble() < share ? 1 : 0);
    }

    /// <summary>The picture's derivatives, and how it changes when a disc moves one way and the rest another.</summary>
    public (Tensor<double> Down, Tensor<double> Across, Tensor<double> Change) Motion()
    {
        double Down(int row, int column) => (At(row + 1, column) - At(row - 1, column)) / 2;
        double Across(int row, int column) => (At(row, column + 1) - At(row, column - 1)) / 2;
        double Change(int row, int column) => double.Hypot(row - (0.5 * side), column - (0.5 * side)) < side / 4
            ? (0.8 * Down(row, column)) - (0.5 * Across(row, column))
            : (((double)column / side) - 0.3) * Across(row, column);
        return (Tabulate(Down), Tabulate(Across), Noisy(Tabulate(Change), 0.005));
    }

    /// <summary>Every third line of k-space and its middle, as four coils around the picture see them.</summary>
    public (Tensor<Complex> KSpace, Tensor<Complex> Maps, Tensor<double> Sampled) Resonance()
    {
        Complex Sensitivity(int index)
        {
            Complex coil = Complex.FromPolarCoordinates(0.6, 2 * Math.PI * (index / grey.Length) / Coils);
            Complex way = new Complex((double)(index / side % side) / side - 0.5, (double)(index % side) / side - 0.5) - coil;
            return Complex.FromPolarCoordinates(Math.Exp(-2 * way.Magnitude * way.Magnitude), 2 * way.Real);
        }

        var random = new Random(6);
        Complex Measured(Complex exact) => exact + (0.005 * new Complex(Synthetic.Gaussian(random), Synthetic.Gaussian(random)));
        Tensor<Complex> maps = Tensor.Create([.. Enumerable.Range(0, Coils * grey.Length).Select(Sensitivity)], [Coils, side, side]);
        Tensor<Complex> image = Tensor.Create(Array.ConvertAll(grey, value => (Complex)value), [side, side]);
        Tensor<Complex> exact = (Operators.Coils(maps) >> Operators.Fourier(centered: true)).ApplyComplex(image);
        Tensor<double> sampled = Tabulate((row, _) => row % 3 == 0 || Math.Abs(row - (side / 2)) < side / 20 ? 1 : 0);
        double[] isKept = Arrays.Flat(sampled);
        Complex[] samples = [.. exact.Select((sample, k) => isKept[k % isKept.Length] * Measured(sample))];
        return (Tensor.Create(samples, exact.Lengths), maps, sampled);
    }

    private static Tensor<double> Map(Tensor<double> values, Converter<double, double> change) =>
        Tensor.Create(Array.ConvertAll(Arrays.Flat(values), change), values.Lengths);

    private double At(int row, int column) => grey[(Math.Clamp(row, 0, side - 1) * side) + Math.Clamp(column, 0, side - 1)];

    private Tensor<double> Grid(double[] values) => Arrays.Shaped(values, side, side);

    private Tensor<double> Tabulate(Func<int, int, double> pixel) => Grid(Arrays.Tabulate(grey.Length, k => pixel(k / side, k % side)));
}
