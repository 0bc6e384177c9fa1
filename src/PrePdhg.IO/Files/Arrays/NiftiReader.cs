namespace PrePdhg.IO.Files;

/// <summary>Reads NIfTI-1 in its scaled units. Its first axis is the fastest, so the axes come out reversed.</summary>
internal static class NiftiReader
{
    private const int LongestHeader = 16 << 20;

    private static readonly AxisKind[] Kinds =
        [AxisKind.Column, AxisKind.Row, AxisKind.Slice, AxisKind.Time, AxisKind.Channel, AxisKind.Series, AxisKind.Series];

    public static NumericArray Read(Stream stream)
    {
        NiftiHeader header = ReadHeader(stream);
        int[] dimensions = header.Dimensions;
        string shape = string.Join(" x ", dimensions);
        if (Array.Exists(dimensions, length => length <= 0)) throw new InvalidDataException($"the NIfTI header gives {shape} voxels");

        SampleType type = header.Type;
        int partCount = header.IsComplex ? 2 : 1;
        double count = dimensions.Aggregate(1.0, (product, length) => product * length);
        (double promised, long held) = (count * partCount * type.Size, stream.Length - stream.Position);
        if (promised > held)
        {
            throw new InvalidDataException($"the file is truncated: {shape} voxels need {promised:F0} bytes, and there are {held}");
        }

        double[][] parts = [.. Enumerable.Range(0, partCount).Select(_ => Allocation.Zeros<double>(count))];
        SampleStream.Fill(parts, stream, type, [(int)count]);
        (double slope, double intercept) = header.Scaling;
        foreach (double[] part in parts)
        {
            for (int index = 0; index < part.Length; index++) part[index] = (slope * part[index]) + intercept;
        }

        int[] axes = [.. Enumerable.Range(0, dimensions.Length).Where(axis => axis < 2 || dimensions[axis] > 1).Reverse()];
        int[] lengths = Array.ConvertAll(axes, axis => dimensions[axis]);
        bool fitsSingle = type.Size <= 2 || type.Format == SampleFormat.Single;
        return new NumericArray(parts[0], lengths, fitsSingle ? SampleFormat.Single : SampleFormat.Double, IsColour: false)
        {
            Imaginary = parts.ElementAtOrDefault(1),
            Axes = Array.ConvertAll(axes, axis => Kinds[axis]),
            StoredAs = type.Format,
            Voxel = header.Voxel,
            Origin = new NiftiOrigin(lengths, header),
        };
    }

    private static NiftiHeader ReadHeader(Stream stream)
    {
        double offset = Start(stream, NiftiHeader.ShortestSize).Offset;
        return double.IsInteger(offset) && offset >= NiftiHeader.ShortestSize && offset <= Math.Min(stream.Length, LongestHeader)
            ? Start(stream, (int)offset)
            : throw new InvalidDataException(
                $"the NIfTI header claims to be {offset} bytes long; it must lie in the file, and within {LongestHeader >> 20} MiB");
    }

    private static NiftiHeader Start(Stream stream, int length)
    {
        byte[] bytes = new byte[length];
        stream.Position = 0;
        stream.ReadExactly(bytes);
        return new NiftiHeader(bytes);
    }
}
