using System.Globalization;

namespace PrePdhg.Numerics.Arrays;

/// <summary>Numbers and shapes for messages, the same in every culture.</summary>
internal static class Text
{
    public static string Of(double number) => number.ToString("G6", CultureInfo.InvariantCulture);

    public static string Of(int[] shape) => $"[{string.Join(", ", shape)}]";

    public static string Bytes(double bytes) => bytes.ToString("N0", CultureInfo.InvariantCulture) + " bytes";

    /// <summary>The indices of a row-major position.</summary>
    public static string Position(long index, int[] shape)
    {
        var indices = new int[shape.Length];
        for (int axis = shape.Length - 1; axis >= 0; axis--) (index, indices[axis]) = (index / shape[axis], (int)(index % shape[axis]));
        return Of(indices);
    }
}
