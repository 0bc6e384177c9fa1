using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace PrePdhg.IO.Files;

/// <summary>The chunks of a PNG that say how to show it and where it came from.</summary>
internal sealed class PngMetadata
{
    private const int LargestProfile = 4 << 20;

    private static readonly string[] Copied = ["gAMA", "cHRM", "sRGB", "cICP", "tEXt", "zTXt", "iTXt"];

    private readonly List<byte[]> chunks = [];
    private Voxel? voxel;
    private byte[]? profile;

    public int Orientation { get; private set; } = 1;

    /// <summary>Those to write for an array, each as its type followed by its data.</summary>
    public static IEnumerable<byte[]> ChunksOf(NumericArray array)
    {
        if (array.ColourProfile is { } profile) yield return [.. "iCCPprofile\0\0"u8, .. Deflated(profile)];
        if (array.Voxel is { } voxel && Density(voxel) is { } density) yield return density;
        foreach (byte[] chunk in array.OriginAs<PngOrigin>()?.Chunks ?? []) yield return chunk;
    }

    /// <param name="chunk">Its type followed by its data.</param>
    public void Observe(ReadOnlySpan<byte> chunk)
    {
        string type = Encoding.Latin1.GetString(chunk[..4]);
        ReadOnlySpan<byte> data = chunk[4..];
        if (type == "eXIf") Orientation = TiffDirectoryReader.ExifOrientation(data.ToArray());
        if (type == "iCCP" && data.IndexOf((byte)0) is >= 0 and var end && end + 2 < data.Length)
        {
            profile ??= Inflated(data[(end + 2)..].ToArray()) ?? [];
        }

        if (type == "pHYs" && data.Length == 9)
        {
            voxel = Voxel.Of(
                null,
                1.0 / BinaryPrimitives.ReadUInt32BigEndian(data[4..]),
                1.0 / BinaryPrimitives.ReadUInt32BigEndian(data),
                data[8] == 1 ? "m" : null);
        }

        if (Copied.Contains(type)) chunks.Add(chunk.ToArray());
    }

    public NumericArray AddTo(NumericArray array) => array with
    {
        Voxel = voxel?.Turned(Orientation),
        ColourProfile = profile is [] ? null : profile,
        Origin = new PngOrigin(array.Lengths, [.. chunks]),
    };

    private static byte[]? Density(Voxel voxel)
    {
        double unit = voxel.Metres ?? 1;
        (double across, double down) = (Math.Round(1 / (voxel.Column * unit)), Math.Round(1 / (voxel.Row * unit)));
        if (Math.Min(across, down) < 1 || Math.Max(across, down) > int.MaxValue) return null;

        byte[] chunk = [.. "pHYs"u8, .. new byte[8], (byte)(voxel.Metres is null ? 0 : 1)];
        BinaryPrimitives.WriteInt32BigEndian(chunk.AsSpan(4), (int)across);
        BinaryPrimitives.WriteInt32BigEndian(chunk.AsSpan(8), (int)down);
        return chunk;
    }

    // Damage to a profile does not spoil the picture.
    private static byte[]? Inflated(byte[] packed)
    {
        using var inflater = new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress);
        using var unpacked = new MemoryStream();
        byte[] block = new byte[4096];
        try
        {
            for (int read; unpacked.Length <= LargestProfile && (read = inflater.Read(block)) > 0;) unpacked.Write(block, 0, read);
            return unpacked.Length <= LargestProfile ? unpacked.ToArray() : null;
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return null;
        }
    }

    private static byte[] Deflated(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var deflater = new ZLibStream(packed, CompressionLevel.Optimal, leaveOpen: true)) deflater.Write(bytes);
        return packed.ToArray();
    }

    private sealed record PngOrigin(int[] Lengths, byte[][] Chunks) : Origin(Lengths);
}
