using System.Numerics;

namespace PrePdhg.Benchmarks.Inputs;

internal static class Arrays
{
    public static double[] Flat<T>(Tensor<T> tensor)
        where T : unmanaged, INumberBase<T> => [.. tensor.Select(double.CreateTruncating)];

    public static Tensor<double> Shaped(double[] values, params int[] lengths) =>
        Tensor.Create(values, Array.ConvertAll(lengths, length => (nint)length));

    public static double[] Times(double factor, double[] values) => Array.ConvertAll(values, value => factor * value);

    public static double[] Tabulate(int count, Func<int, double> entry)
    {
        var values = new double[count];
        for (int index = 0; index < count; index++) values[index] = entry(index);
        return values;
    }

    /// <summary>The means of blocks of a picture's first channel, from its top left corner.</summary>
    public static double[] Shrunk(double[] pixels, int width, int block, int side) => Tabulate(side * side, index =>
    {
        int corner = (index / side * block * width) + (index % side * block);
        return Enumerable.Range(0, block * block).Sum(k => pixels[corner + (k / block * width) + (k % block)]) / (block * block);
    });

    /// <summary>A square picture made larger by a whole factor, by linear interpolation.</summary>
    public static double[] Enlarged(double[] pixels, int width, int factor) => Tabulate(width * factor * width * factor, index =>
    {
        (int row, int column) = Math.DivRem(index, width * factor);
        double At(int down, int right) =>
            pixels[(Math.Min((row / factor) + down, width - 1) * width) + Math.Min((column / factor) + right, width - 1)];
        double AlongRow(int down) => double.Lerp(At(down, 0), At(down, 1), (double)(column % factor) / factor);
        return double.Lerp(AlongRow(0), AlongRow(1), (double)(row % factor) / factor);
    });
}
