using System.Buffers.Binary;

namespace PrePdhg.IO.Files;

/// <summary>
/// Checks that a BMP holds every row, and hands the decoder a plain copy: header, full palette, uncompressed rows.
/// The decoder knows no run lengths and loses its place at a gap before the pixels.
/// </summary>
internal static class BmpReader
{
    private const int FileHeaderSize = 14;
    private const int ShortestHeaders = 54;
    private const int Uncompressed = 0;
    private const int RunsOfBytes = 1;
    private const int RunsOfNibbles = 2;
    private const int BitFields = 3;

    public static NumericArray Read(Stream stream)
    {
        ReadOnlySpan<byte> file = stream.Length >= ShortestHeaders ? InputFile.AllBytes(stream) : throw Damaged("its header is cut short");
        int dataOffset = Field(file, 10);
        int infoSize = Field(file, 14);
        int width = Field(file, 18);
        int compression = Field(file, 30);
        int coloursUsed = Field(file, 46);
        long height = Math.Abs((long)Field(file, 22));
        int bits = BinaryPrimitives.ReadUInt16LittleEndian(file[28..]);
        if (infoSize is not (40 or 56 or 108 or 124)
            || (compression, bits) is not ((Uncompressed, 1 or 4 or 8 or 16 or 24 or 32) or (RunsOfBytes, 8) or (RunsOfNibbles, 4) or (BitFields, 16 or 32)))
        {
            throw new InvalidDataException("the BMP is damaged, or of a rare kind such as OS/2's; save the image as PNG");
        }

        // The shortest header is followed by its three bit masks; the others include them.
        int headersSize = FileHeaderSize + infoSize + (infoSize == 40 && compression == BitFields ? 12 : 0);
        if (width <= 0 || height is 0 or > int.MaxValue || dataOffset < headersSize + (bits <= 8 ? 4 : 0) || dataOffset > file.Length)
        {
            throw Damaged($"its header gives {width} x {height} pixels from byte {dataOffset}");
        }

        int colours = bits > 8 ? 0 : coloursUsed is > 0 and < 256 ? Math.Min(coloursUsed, 1 << bits) : 1 << bits;
        ReadOnlySpan<byte> palette = file.Slice(headersSize, Math.Min(4 * colours, dataOffset - headersSize));
        bool hasRuns = compression is RunsOfBytes or RunsOfNibbles;
        int plainBits = hasRuns ? 8 : bits;
        double rowSize = Math.Ceiling((double)width * plainBits / 32) * 4;
        if (rowSize * height > (double)(file.Length - dataOffset) * (hasRuns ? BmpRuns.GreatestRatio : 1))
        {
            throw Damaged($"it has too little data for {width} x {height} pixels");
        }

        int plainOffset = headersSize + (bits <= 8 ? 4 << plainBits : 0);
        byte[] plain = Allocation.Zeros<byte>(plainOffset + rowSize * height);
        file[..headersSize].CopyTo(plain);
        palette.CopyTo(plain.AsSpan(headersSize));
        BinaryPrimitives.WriteInt32LittleEndian(plain.AsSpan(10), plainOffset);
        if (hasRuns)
        {
            (plain[28], plain[30]) = (8, Uncompressed);
            BmpRuns.Expand(file[dataOffset..], bits, plain.AsSpan(plainOffset), (int)rowSize);
        }
        else
        {
            file.Slice(dataOffset, plain.Length - plainOffset).CopyTo(plain.AsSpan(plainOffset));
        }

        // Without bit fields, the fourth byte of a pixel is padding.
        bool isColour = bits > 8 || Palette.HasColour(palette, 4);
        return StbDecoder.Decode(
            new MemoryStream(plain), new("BMP", (int)height, width, isColour) { IgnoreAlpha = compression != BitFields });
    }

    public static InvalidDataException Damaged(string cause) => new($"the BMP is truncated or damaged: {cause}");

    private static int Field(ReadOnlySpan<byte> file, int offset) => BinaryPrimitives.ReadInt32LittleEndian(file[offset..]);
}
