using System.Numerics;
using PrePdhg.Cli.Running;

namespace PrePdhg.Benchmarks.Inputs;

internal static class Arrays
{
    public static double[] Flat<T>(Tensor<T> tensor)
        where T : unmanaged, INumberBase<T> => Tensors.ToDoubles(tensor, null);

    public static Tensor<double> Shaped(double[] values, params int[] lengths) => Tensors.Wrap(values, lengths);

    public static double[] Times(double factor, double[] values) => Array.ConvertAll(values, value => factor * value);

    public static double[] Tabulate(int count, Func<int, double> entry)
    {
        var values = new double[count];
        for (int index = 0; index < count; index++) values[index] = entry(index);
        return values;
    }

    /// <summary>The means of blocks of a picture's first channel, from its top left corner.</summary>
    public static double[] Shrunk(double[] pixels, int width, int block, int side) => Tabulate(side * side, index =>
        Plain.Sum(
            block * block,
            k => pixels[(((index / side * block) + (k / block)) * width) + (index % side * block) + (k % block)]) / (block * block));
}
