namespace PrePdhg.IO.Files;

/// <summary>Moves axes between a file's order and one in which grid operators see space alone.</summary>
internal static class AxisOrder
{
    public static NumericArray SpaceLast(NumericArray array)
    {
        AxisKind[] kinds = array.Kinds;
        int[] order = [.. Enumerable.Range(0, kinds.Length).OrderBy(axis => kinds[axis] >= AxisKind.Slice)];
        if (order.SequenceEqual(order.Order())) return array;
        return Permuted(array, order) with
        {
            FileOrder = [.. Enumerable.Range(0, order.Length).Select(axis => Array.IndexOf(order, axis))],
        };
    }

    public static NumericArray AsInFile(NumericArray array) =>
        array.FileOrder?.Length == array.Lengths.Length ? Permuted(array, array.FileOrder) with { FileOrder = null } : array;

    /// <param name="array">Its last axis stays last.</param>
    /// <param name="order">The axes of the result, as those of the array.</param>
    public static NumericArray Permuted(NumericArray array, int[] order)
    {
        if (order.SequenceEqual(order.Order())) return array;

        // Alpha lacks the axis of colours.
        int[] alphaOrder = array.IsColour ? [.. order.Where(axis => axis > 0).Select(axis => axis - 1)] : order;
        return array with
        {
            Values = Permuted(array.Values, array.Lengths, order),
            Imaginary = array.Imaginary is { } imaginary ? Permuted(imaginary, array.Lengths, order) : null,
            Alpha = array.Alpha is { } alpha ? Permuted(alpha, array.Lengths[^alphaOrder.Length..], alphaOrder) : null,
            Lengths = Array.ConvertAll(order, axis => array.Lengths[axis]),
            Axes = Array.ConvertAll(order, axis => array.Kinds[axis]),
        };
    }

    private static double[] Permuted(double[] values, int[] lengths, int[] order)
    {
        int[] strides = [.. lengths.Select((_, axis) => lengths.Skip(axis + 1).Aggregate(1, (product, length) => product * length))];
        double[] moved = Allocation.Zeros<double>(values.Length);
        int run = lengths[^1];
        for (int line = 0; line < values.Length / run; line++)
        {
            int source = 0;
            for (int place = order.Length - 2, rest = line; place >= 0; place--)
            {
                (rest, int index) = Math.DivRem(rest, lengths[order[place]]);
                source += index * strides[order[place]];
            }

            Array.Copy(values, source, moved, line * run, run);
        }

        return moved;
    }
}
