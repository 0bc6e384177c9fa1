using System.IO.Compression;

namespace PrePdhg.Cli.Files;

/// <summary>Unpacks a gzipped text, within a limit that keeps a small file from filling the memory.</summary>
internal static class Gzip
{
    /// <summary>Tables and matrices shrink to a tenth or so, and the format allows a thousandth.</summary>
    private const int MostGrowth = 200;

    private const int AlwaysAllowed = 64 << 20;

    /// <summary>The stream itself if it is not packed.</summary>
    public static Stream Unpacked(Stream stream)
    {
        Span<byte> start = stackalloc byte[2];
        stream.Position = 0;
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        if (start is not [0x1F, 0x8B]) return stream;

        long limit = Math.Clamp(MostGrowth * stream.Length, AlwaysAllowed, Array.MaxLength);
        using var packed = new GZipStream(stream, CompressionMode.Decompress, leaveOpen: true);
        var unpacked = new MemoryStream();
        var buffer = new byte[1 << 16];
        while (Read(packed, buffer) is > 0 and var count)
        {
            if (unpacked.Length + count > limit) throw new InvalidDataException($"it unpacks to more than {limit >> 20} MiB, the limit for a gzip file of its size; unpack it first");
            unpacked.Write(buffer, 0, count);
        }

        unpacked.Position = 0;
        return unpacked;
    }

    private static int Read(GZipStream packed, byte[] buffer)
    {
        try
        {
            return packed.Read(buffer);
        }
        catch (InvalidDataException)
        {
            throw new InvalidDataException("its gzip stream is damaged");
        }
    }
}
