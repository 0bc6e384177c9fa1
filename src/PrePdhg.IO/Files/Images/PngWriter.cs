using System.Buffers.Binary;
using System.IO.Compression;
using PrePdhg.Storing;

namespace PrePdhg.IO.Files;

/// <summary>Writes 8-bit and 16-bit PNG, a row at a time.</summary>
internal static class PngWriter
{
    private const byte AverageFilter = 3;
    private const int ChunkSize = 1 << 16;

    public static void Write(Stream stream, NumericArray array)
    {
        SampleFormat format = array.Format == SampleFormat.UInt8 ? SampleFormat.UInt8 : SampleFormat.UInt16;
        var rows = new PixelRows(array, SampleType.Of(format, isBigEndian: true), array.IsColour ? 3 : 1);
        byte[] header = new byte[13];
        BinaryPrimitives.WriteInt32BigEndian(header, rows.Width);
        BinaryPrimitives.WriteInt32BigEndian(header.AsSpan(4), rows.Height);
        header[8] = (byte)(8 * rows.Type.Size);
        header[9] = (byte)((array.IsColour ? 2 : 0) | (rows.HasAlpha ? 4 : 0));
        stream.Write([0x89, .. "PNG\r\n\u001A\n"u8]);
        WriteChunk(stream, "IHDR"u8, header);
        foreach (byte[] chunk in PngMetadata.ChunksOf(array)) WriteChunk(stream, chunk.AsSpan(0, 4), chunk.AsSpan(4));
        WritePixels(stream, rows);
        WriteChunk(stream, "IEND"u8, []);
    }

    private static void WritePixels(Stream stream, PixelRows rows)
    {
        using var pending = new MemoryStream();
        using (var deflater = new ZLibStream(pending, CompressionLevel.Optimal, leaveOpen: true))
        {
            byte[] above = new byte[rows.RowSize];
            byte[] current = new byte[rows.RowSize];
            byte[] filtered = new byte[1 + rows.RowSize];
            filtered[0] = AverageFilter;
            for (int row = 0, step = rows.PixelSize; row < rows.Height; row++)
            {
                rows.Encode(0, row, current);
                for (int index = 0; index < current.Length; index++)
                {
                    int left = index >= step ? current[index - step] : 0;
                    filtered[1 + index] = (byte)(current[index] - (left + above[index]) / 2);
                }

                deflater.Write(filtered);
                (above, current) = (current, above);
                if (pending.Length >= ChunkSize)
                {
                    Drain(pending, stream);
                }
            }
        }

        Drain(pending, stream);
    }

    private static void Drain(MemoryStream pending, Stream stream)
    {
        WriteChunk(stream, "IDAT"u8, pending.GetBuffer().AsSpan(0, (int)pending.Length));
        pending.SetLength(0);
    }

    private static void WriteChunk(Stream stream, ReadOnlySpan<byte> type, ReadOnlySpan<byte> data)
    {
        Span<byte> number = stackalloc byte[4];
        BinaryPrimitives.WriteInt32BigEndian(number, data.Length);
        stream.Write(number);
        stream.Write(type);
        stream.Write(data);
        BinaryPrimitives.WriteUInt32BigEndian(number, Crc32.Of(data, Crc32.Of(type)));
        stream.Write(number);
    }
}
