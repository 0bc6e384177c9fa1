namespace PrePdhg.IO.Files;

/// <summary>Reads a matrix, leaving a sparse one sparse.</summary>
internal static class MatrixReader
{
    public static MatrixData Read(string path, LoadOptions? options = null) => ArrayReader.Open(path, (stream, format) =>
    {
        if (format == FileFormat.MatrixMarket)
        {
            return MatrixMarketReader.Read(stream);
        }

        NumericArray array = ArrayReader.Read(stream, format, options);
        if (array.Imaginary is not null) throw new InvalidDataException("complex values are not supported here; save real numbers");
        return array.Lengths.Length == 2
            ? new MatrixData(array)
            : throw new InvalidDataException($"a matrix has two dimensions, but the shape here is [{string.Join(", ", array.Lengths)}]");
    });
}
