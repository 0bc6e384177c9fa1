using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Binding;

/// <summary>Fits data to the shape of the array that it applies to.</summary>
internal static class Fitting
{
    /// <summary>The array, ready to fill a shape that it fits by being repeated.</summary>
    public static DataArray Real(DataArray array, int[] shape) =>
        Shapes.Fills(array.Lengths, shape) ? array : array.Stretched(shape[^array.Lengths.Length..]);

    /// <summary>Both parts of a real or complex point, in a shape whose first axis is those parts.</summary>
    public static DataArray Complex(DataArray array, int[] shape)
    {
        int count = Shapes.Size(shape) / 2;
        if (array.IsComplex && array.Count == 2 * count) return array;

        var parts = new double[2 * count];
        var given = new double[Shapes.Size(array.DeclaredLengths)];
        for (int part = 0; part < (array.IsComplex ? 2 : 1); part++)
        {
            array.CopyTo<double>((long)part * given.Length, given);
            Real(DataArray.Of(given, array.DeclaredLengths), shape[1..]).CopyTo(0, parts.AsSpan(part * count, count));
        }

        return DataArray.Of(parts, shape, isComplex: true);
    }

    public static bool Fits(int[] data, int[] shape) => Shapes.Fills(data, shape) || Shapes.Broadcasts(data, shape);

    /// <summary>What to write for data that does not fit, if the shapes suggest something.</summary>
    public static string Advice(int[] data, int[] shape)
    {
        if (data.Length == shape.Length && data.Length > 1 && data.SequenceEqual(shape.Reverse())) return ". Transpose it";
        bool lacksMargin = data.Length == shape.Length
            && data.Zip(shape).All(axis => axis.First <= axis.Second && 2 * axis.First > axis.Second);
        return lacksMargin && data.Length > 1
            ? ". For data that lacks a margin, end the operator with Crop(width), or write Convolution(kernel, EdgeRule.Unknown)"
            : "";
    }
}
