using System.Buffers.Binary;
using System.IO.Compression;
using PrePdhg.Storing;

namespace PrePdhg.IO.Files;

/// <summary>Checks a PNG's chunks, checksums and amount of pixel data, none of which the decoder does, then decodes it.</summary>
internal static class PngReader
{
    private const int SignatureLength = 8;
    private const int ChunkOverhead = 12;
    private const int GreatestDeflateRatio = 1032;

    private static readonly (int Left, int Top, int Across, int Down)[] WholeImage = [(0, 0, 1, 1)];

    private static readonly (int Left, int Top, int Across, int Down)[] InterlacedPasses =
        [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)];

    public static NumericArray Read(Stream stream)
    {
        var metadata = new PngMetadata();
        return metadata.AddTo(StbDecoder.Decode(stream, Check(InputFile.AllBytes(stream), metadata)));
    }

    private static StbDecoder.Header Check(byte[] file, PngMetadata metadata)
    {
        int position = SignatureLength;
        ReadOnlySpan<byte> first = NextChunk(file, ref position);
        if (!first.StartsWith("IHDR"u8) || first.Length != 17)
        {
            throw new InvalidDataException("the PNG does not start with a header chunk");
        }

        int width = BinaryPrimitives.ReadInt32BigEndian(first[4..]);
        int height = BinaryPrimitives.ReadInt32BigEndian(first[8..]);
        int depth = first[12];
        int colourType = first[13];
        bool interlaced = first[16] != 0;
        int samples = (colourType, depth) switch
        {
            (0, 1 or 2 or 4 or 8 or 16) or (3, 1 or 2 or 4 or 8) => 1,
            (4, 8 or 16) => 2,
            (2, 8 or 16) => 3,
            (6, 8 or 16) => 4,
            _ => 0,
        };
        if (width <= 0 || height <= 0 || samples == 0)
        {
            throw new InvalidDataException(
                $"the PNG header is not valid: {width} x {height} pixels, {depth} bits, colour type {colourType}");
        }

        // The pixel data are gathered at the front of the buffer, over chunks that have been read.
        bool isColour = samples >= 3;
        int gathered = 0;
        for (ReadOnlySpan<byte> chunk; !(chunk = NextChunk(file, ref position)).StartsWith("IEND"u8);)
        {
            metadata.Observe(chunk);
            if (chunk.StartsWith("PLTE"u8) && colourType == 3)
            {
                isColour = Palette.HasColour(chunk[4..], 3);
            }
            else if (chunk.StartsWith("IDAT"u8))
            {
                chunk[4..].CopyTo(file.AsSpan(gathered));
                gathered += chunk.Length - 4;
            }
        }

        double promised = (interlaced ? InterlacedPasses : WholeImage).Sum(pass =>
        {
            double columns = Math.Ceiling((double)(width - pass.Left) / pass.Across);
            double rows = Math.Ceiling((double)(height - pass.Top) / pass.Down);
            return columns > 0 ? rows * (1 + Math.Ceiling(columns * samples * depth / 8)) : 0;
        });
        if (promised > (double)gathered * GreatestDeflateRatio || !Inflates(new MemoryStream(file, 0, gathered), promised))
        {
            throw new InvalidDataException(
                $"the PNG is truncated or damaged: its data are not the {width} x {height} pixels that its header promises");
        }

        return new StbDecoder.Header("PNG", height, width, isColour) { IsSixteenBit = depth == 16, Orientation = metadata.Orientation };
    }

    /// <summary>Returns the chunk's type followed by its data.</summary>
    private static ReadOnlySpan<byte> NextChunk(byte[] file, scoped ref int position)
    {
        long room = (long)file.Length - position - ChunkOverhead;
        long length = room < 0 ? 0 : BinaryPrimitives.ReadUInt32BigEndian(file.AsSpan(position));
        if (length > room)
        {
            throw new InvalidDataException("the PNG is truncated: it stops before its end chunk");
        }

        ReadOnlySpan<byte> chunk = file.AsSpan(position + 4, (int)length + 4);
        if (Crc32.Of(chunk) != BinaryPrimitives.ReadUInt32BigEndian(file.AsSpan(position + 4 + chunk.Length)))
        {
            throw new InvalidDataException($"the PNG is damaged: the chunk at byte {position} fails its checksum");
        }

        position += (int)length + ChunkOverhead;
        return chunk;
    }

    private static bool Inflates(Stream compressed, double promised)
    {
        using var inflater = new ZLibStream(compressed, CompressionMode.Decompress);
        byte[] block = new byte[1 << 15];

        // Some encoders leave a little padding after the last row.
        double most = promised + block.Length;
        long total = 0;
        try
        {
            for (int read; total <= most && (read = inflater.Read(block)) > 0;)
            {
                total += read;
            }
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return false;
        }

        return total >= promised && total <= most;
    }
}
