using System.Buffers.Binary;

namespace PrePdhg.IO.Files;

/// <summary>A JPEG's size and components, and whether its scans are enough to fill them.</summary>
internal sealed class JpegFrame
{
    private readonly (int Id, int Across, int Down)[] components;
    private readonly HashSet<int> scanned = [];

    public JpegFrame(ReadOnlySpan<byte> segment)
    {
        if (segment.Length < 9 || segment.Length != 6 + 3 * segment[5])
        {
            throw JpegReader.Damaged("its frame header is not valid");
        }

        if (segment[0] != 8)
        {
            throw new InvalidDataException($"{segment[0]}-bit JPEG is not supported; save the image as PNG or TIFF");
        }

        Height = BinaryPrimitives.ReadUInt16BigEndian(segment[1..]);
        Width = BinaryPrimitives.ReadUInt16BigEndian(segment[3..]);
        components = new (int, int, int)[segment[5]];
        for (int index = 0; index < components.Length; index++)
        {
            components[index] = (segment[6 + 3 * index], segment[7 + 3 * index] >> 4, segment[7 + 3 * index] & 15);
        }

        if (Height == 0 || Width == 0 || components.Any(component => component.Across == 0 || component.Down == 0))
        {
            throw JpegReader.Damaged("its frame header is not valid");
        }
    }

    public int Height { get; }

    public int Width { get; }

    public bool IsColour => components.Length >= 3;

    public bool IsComplete => components.All(component => scanned.Contains(component.Id));

    public void AddScan(ReadOnlySpan<byte> header, int dataLength, int restartInterval, int restarts)
    {
        if (header.Length < 6 || header.Length != 4 + 2 * header[0])
        {
            throw JpegReader.Damaged("a scan header is not valid");
        }

        // A scan of one component counts that component's blocks; any other counts groups of blocks.
        int firstId = header[1];
        (_, int across, int down) = header[0] == 1 ? Array.Find(components, component => component.Id == firstId) : (0, 1, 1);
        double units = Math.Ceiling(Width * across / (8.0 * components.Max(component => component.Across)))
            * Math.Ceiling(Height * down / (8.0 * components.Max(component => component.Down)));

        // A scan that holds the blocks' means spends at least a bit on each.
        bool holdsMeans = header[^3] == 0;
        if ((holdsMeans && units > 8.0 * dataLength) || (restartInterval > 0 && units > (restarts + 1.0) * restartInterval))
        {
            throw JpegReader.Damaged($"it has too little data for {Width} x {Height} pixels");
        }

        for (int index = 0; holdsMeans && header[^1] >> 4 == 0 && index < header[0]; index++)
        {
            scanned.Add(header[1 + 2 * index]);
        }
    }
}
