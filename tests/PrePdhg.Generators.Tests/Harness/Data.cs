using System.Numerics;
using System.Numerics.Tensors;

namespace PrePdhg.Generators.Tests;

/// <summary>
/// Seeded arrays on one grid, for the declarations that tests compile. The axes given to a method come before the grid's.
/// </summary>
public sealed class Data(params nint[] grid)
{
    /// <summary>If it is set, this thread's arrays are a slab of those on a longer axis, which is counted from the end.</summary>
    internal static ThreadLocal<(int Axes, int Start, int Slices)?> Cut { get; } = new();

    public nint[] Grid { get; } = grid;

    /// <summary>A run-time number for a declaration to branch on.</summary>
    public int Choice { get; init; }

    public bool Flag => Choice % 2 == 1;

    public nint[] Shape(params nint[] axes) => [.. axes, .. Grid];

    public static Tensor<double> Noise(int seed, nint[] shape) => Fill(seed, shape, value => (2 * value) - 1);

    public static Tensor<double> Positive(int seed, nint[] shape) => Fill(seed, shape, value => 0.5 + value);

    /// <summary>Not negative, and zero in about one entry of five.</summary>
    public static Tensor<double> Holed(int seed, nint[] shape) => Fill(seed, shape, value => value < 0.2 ? 0 : 0.3 + value);

    public static Tensor<double> Bits(int seed, nint[] shape) => Fill(seed, shape, value => value < 0.3 ? 0 : 1);

    public static Tensor<double> Labels(int seed, nint[] shape) => Fill(seed, shape, value => value < 0.5 ? -1 : 1);

    public static Tensor<double> Dense(int seed, int rows, nint[] input) =>
        Fill(seed, [rows, Count(input)], value => ((2 * value) - 1) / Math.Sqrt(Count(input)));

    public static SparseMatrix Sparse(int seed, int rows, nint[] input)
    {
        var random = new Random(seed);
        int[] Draw(int below) => [.. Enumerable.Range(0, 3 * rows).Select(_ => random.Next(below))];
        return SparseMatrix.FromTriplets(
            rows, Count(input), Draw(rows), Draw(Count(input)), [.. Draw(100).Select(value => (value - 49.5) / 50)]);
    }

    public static int[] Indices(int count, nint[] input) => [.. Enumerable.Range(0, count).Select(i => i * 7 % Count(input))];

    public static int Count(nint[] shape) => (int)shape.Aggregate((nint)1, (product, length) => product * length);

    public Tensor<double> Image(int seed = 1, params nint[] axes) => Noise(seed, Shape(axes));

    public Tensor<Complex> Waves(params nint[] axes) =>
        Tensor.Create([.. Image(1, axes).Zip(Image(2, axes), (real, imaginary) => new Complex(real, imaginary))], Shape(axes));

    public override string ToString() => $"[{string.Join(", ", Grid)}], choice {Choice}";

    private static Tensor<double> Fill(int seed, nint[] shape, Func<double, double> map)
    {
        var random = new Random(seed);
        (int axes, int start, int slices) = Cut.Value ?? (shape.Length, 0, (int)shape[0]);
        int thickness = (int)shape[^axes];
        int sliceLength = Count(shape[^axes..]) / thickness;

        double[] whole = [.. Enumerable.Range(0, Count(shape) / thickness * slices).Select(_ => map(random.NextDouble()))];
        return Tensor.Create([.. whole.Where((_, index) => (uint)((index / sliceLength % slices) - start) < thickness)], shape);
    }
}
