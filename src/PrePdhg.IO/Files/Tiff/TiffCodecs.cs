namespace PrePdhg.IO.Files;

/// <summary>TIFF's own two ways to pack bytes. Each returns the count of bytes that it filled.</summary>
internal static class TiffCodecs
{
    private const int Clear = 256;
    private const int End = 257;
    private const int MostCodes = 4096;

    public static int ExpandLzw(ReadOnlySpan<byte> packed, Span<byte> target)
    {
        // Every entry is a stretch of what has been written already.
        Span<(int Start, int Length)> entries = stackalloc (int, int)[MostCodes];
        (int Start, int Length) last = default;
        int next = End + 1;
        int filled = 0;
        for (long bit = 0; filled < target.Length;)
        {
            int width = Math.Min(int.Log2(next + 1) + 1, 12);
            int code = CodeAt(packed, bit, width);
            bit += width;
            if (code == Clear)
            {
                (next, last) = (End + 1, default);
                continue;
            }

            if (last.Length > 0 && next < MostCodes) entries[next++] = (last.Start, last.Length + 1);
            if (code == End || code >= next) break;

            last = (filled, code < Clear ? 1 : entries[code].Length);
            for (int place = 0; place < last.Length && filled < target.Length; place++)
            {
                target[filled++] = code < Clear ? (byte)code : target[entries[code].Start + place];
            }
        }

        return filled;
    }

    public static int ExpandPackBits(ReadOnlySpan<byte> packed, Span<byte> target)
    {
        int filled = 0;
        while (packed.Length >= 2 && filled < target.Length)
        {
            int header = (sbyte)packed[0];
            int taken = header == sbyte.MinValue ? 0 : header < 0 ? 1 : Math.Min(header + 1, packed.Length - 1);
            int length = Math.Min(header is < 0 and > sbyte.MinValue ? 1 - header : taken, target.Length - filled);
            if (header < 0) target.Slice(filled, length).Fill(packed[1]);
            else packed.Slice(1, length).CopyTo(target[filled..]);

            filled += length;
            packed = packed[(1 + taken)..];
        }

        return filled;
    }

    private static int CodeAt(ReadOnlySpan<byte> packed, long bit, int width)
    {
        if (bit + width > 8L * packed.Length) return End;

        int first = (int)(bit >> 3);
        int window = (packed[first] << 16) | (packed[first + 1] << 8) | (first + 2 < packed.Length ? packed[first + 2] : 0);
        return (window >> (24 - width - (int)(bit & 7))) & ((1 << width) - 1);
    }
}
