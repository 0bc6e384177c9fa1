using System.Buffers.Binary;

namespace PrePdhg.IO.Files;

/// <summary>Walks a JPEG's segments to find truncation, which the decoder would paint over, then decodes it.</summary>
internal static class JpegReader
{
    private const byte HuffmanTables = 0xC4;
    private const byte EndOfImage = 0xD9;
    private const byte StartOfScan = 0xDA;
    private const byte RestartInterval = 0xDD;
    private const byte JfifData = 0xE0;
    private const byte ExifData = 0xE1;
    private const byte ProfileData = 0xE2;

    // The decoder invents zero bits when a scan runs out. No Huffman code is all ones,
    // so with these escaped ones after each scan it fails instead; after a whole scan it skips them.
    private static ReadOnlySpan<byte> Tripwire => [0xFF, 0, 0xFF, 0, 0xFF, 0, 0xFF, 0, 0xFF, 0, 0xFF, 0, 0xFF, 0, 0xFF, 0];

    public static NumericArray Read(Stream stream)
    {
        ReadOnlySpan<byte> rest = InputFile.AllBytes(stream).AsSpan(2);
        using var guarded = new MemoryStream(rest.Length + 1024);
        guarded.Write([0xFF, 0xD8]);
        JpegFrame? frame = null;
        int restartInterval = 0;
        int? orientation = null;
        Voxel? voxel = null;
        List<byte> profile = [];
        for (byte marker; (marker = NextMarker(ref rest)) != EndOfImage;)
        {
            int length = rest.Length < 2 ? 0 : BinaryPrimitives.ReadUInt16BigEndian(rest);
            if (length < 2 || length > rest.Length)
            {
                throw Damaged("a segment is cut short");
            }

            ReadOnlySpan<byte> segment = rest[2..length];
            guarded.Write([0xFF, marker]);
            guarded.Write(rest[..length]);
            rest = rest[length..];
            switch (marker)
            {
                case >= 0xC0 and <= 0xC2:
                    frame = frame is null ? new JpegFrame(segment) : throw Damaged("it has two frames");
                    break;
                case >= 0xC3 and <= 0xCF and not HuffmanTables:
                    throw new InvalidDataException("lossless and arithmetic-coded JPEG are not supported; save the image as PNG or TIFF");
                case RestartInterval when segment.Length == 2:
                    restartInterval = BinaryPrimitives.ReadUInt16BigEndian(segment);
                    break;
                case ExifData when segment.StartsWith("Exif\0\0"u8):
                    orientation ??= TiffDirectoryReader.ExifOrientation(segment[6..].ToArray());
                    break;
                case JfifData when segment.Length >= 12 && segment.StartsWith("JFIF\0"u8) && segment[7] is 1 or 2:
                    (int across, int down) = (BinaryPrimitives.ReadUInt16BigEndian(segment[8..]), BinaryPrimitives.ReadUInt16BigEndian(segment[10..]));
                    voxel = Voxel.Of(null, 1.0 / down, 1.0 / across, segment[7] == 1 ? "inch" : "cm");
                    break;
                case ProfileData when segment.Length > 14 && segment.StartsWith("ICC_PROFILE\0"u8):
                    profile.AddRange(segment[14..]);
                    break;
                case StartOfScan:
                    int dataLength = ScanLength(rest, out int restarts);
                    (frame
                        ?? throw Damaged("a scan comes before the frame header")).AddScan(segment, dataLength, restartInterval, restarts);
                    guarded.Write(rest[..dataLength]);
                    guarded.Write(Tripwire);
                    rest = rest[dataLength..];
                    break;
            }
        }

        guarded.Write([0xFF, EndOfImage]);
        NumericArray picture = frame is { IsComplete: true }
            ? StbDecoder.Decode(guarded, new("JPEG", frame.Height, frame.Width, frame.IsColour) { Orientation = orientation ?? 1 })
            : throw Damaged("it ends before its pixels");

        // CMYK has become RGB, so its profile no longer applies.
        bool hasProfile = profile.Count > 20 && !profile[16..20].SequenceEqual("CMYK"u8.ToArray());
        return picture with { Voxel = voxel?.Turned(orientation ?? 1), ColourProfile = hasProfile ? [.. profile] : null };
    }

    public static InvalidDataException Damaged(string cause) => new($"the JPEG is truncated or damaged: {cause}");

    private static byte NextMarker(ref ReadOnlySpan<byte> rest)
    {
        int start = rest.IndexOf((byte)0xFF);
        rest = start < 0 ? [] : rest[start..].TrimStart((byte)0xFF);
        byte marker = rest.IsEmpty ? throw Damaged("it stops before its end marker") : rest[0];
        rest = rest[1..];
        return marker;
    }

    private static int ScanLength(ReadOnlySpan<byte> data, out int restarts)
    {
        restarts = 0;
        for (int index = 0; index + 1 < data.Length; index++)
        {
            if (data[index] != 0xFF || data[index + 1] is 0 or 0xFF)
            {
                continue;
            }

            if (data[index + 1] is < 0xD0 or > 0xD7)
            {
                return data[..index].TrimEnd((byte)0xFF).Length;
            }

            restarts++;
        }

        throw Damaged("it stops before its end marker");
    }
}
