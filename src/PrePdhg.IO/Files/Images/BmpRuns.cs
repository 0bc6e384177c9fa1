namespace PrePdhg.IO.Files;

/// <summary>Expands a run-length encoded BMP to one palette index a byte.</summary>
internal static class BmpRuns
{
    /// <summary>Two bytes give at most 255 pixels.</summary>
    public const int GreatestRatio = 128;

    private const int EndOfRow = 0;
    private const int EndOfImage = 1;
    private const int Jump = 2;

    public static void Expand(ReadOnlySpan<byte> data, int bits, Span<byte> pixels, int rowSize)
    {
        int rows = pixels.Length / rowSize;
        (int row, int column) = (0, 0);
        while (true)
        {
            ReadOnlySpan<byte> command = Take(ref data, 2);
            switch (command[0], command[1])
            {
                case (0, EndOfImage) when row >= rows - 1:
                    return;
                case (0, EndOfImage):
                    throw BmpReader.Damaged("it ends before its last row");
                case (0, EndOfRow):
                    (row, column) = (row + 1, 0);
                    break;
                case (0, Jump):
                    ReadOnlySpan<byte> step = Take(ref data, 2);
                    (row, column) = (row + step[1], column + step[0]);
                    break;
                default:
                    // A literal stretch is padded to whole pairs of bytes; a run repeats its one byte.
                    int count = command[0] == 0 ? command[1] : command[0];
                    ReadOnlySpan<byte> source = command[0] == 0 ? Take(ref data, (count * bits + 15) / 16 * 2) : command[1..];
                    if ((uint)row >= rows || (uint)column + count > rowSize)
                    {
                        throw BmpReader.Damaged("a run leaves the picture");
                    }

                    Unpack(source, bits, pixels.Slice(row * rowSize + column, count));
                    column += count;
                    break;
            }
        }
    }

    private static void Unpack(ReadOnlySpan<byte> source, int bits, Span<byte> target)
    {
        for (int index = 0; index < target.Length; index++)
        {
            byte packed = source[index * bits / 8 % source.Length];
            target[index] = (byte)(bits == 8 ? packed : index % 2 == 0 ? packed >> 4 : packed & 15);
        }
    }

    private static ReadOnlySpan<byte> Take(scoped ref ReadOnlySpan<byte> data, int count)
    {
        ReadOnlySpan<byte> taken = count <= data.Length ? data[..count] : throw BmpReader.Damaged("it stops before its end marker");
        data = data[count..];
        return taken;
    }
}
