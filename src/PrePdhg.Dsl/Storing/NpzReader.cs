using System.IO.Compression;
using System.Runtime.InteropServices;

namespace PrePdhg.Storing;

/// <summary>Reads what <see cref="NpzWriter"/> wrote. It throws <see cref="InvalidDataException"/> with the cause alone.</summary>
internal sealed class NpzReader : IDisposable
{
    private const int LongestText = 1 << 20;

    private readonly ZipArchive zip;

    /// <summary>Opens the file and verifies all its checksums, unless another process does.</summary>
    public NpzReader(string path, bool verifies = true)
    {
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, 1 << 16);
        try
        {
            zip = Open(file);
            foreach (ZipArchiveEntry entry in zip.Entries.Where(_ => verifies)) Verify(entry, file.Length);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public bool HasArray(string name) => zip.GetEntry(name + ".npy") is not null;

    public byte[] Bytes(string name)
    {
        ZipArchiveEntry entry = Find(name);
        var bytes = new byte[entry.Length <= LongestText ? entry.Length : throw new InvalidDataException($"its {name} is too long")];
        using Stream stream = entry.Open();
        stream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>The entries of an array, which must have this type and shape.</summary>
    public Stream Entries(string name, bool isSingle, int[] shape)
    {
        ZipArchiveEntry entry = Find(name + ".npy");
        byte[] expected = NpyPrefix.Of(isSingle ? "f4" : "f8", shape);
        var found = new byte[expected.Length];
        Stream stream = entry.Open();
        stream.ReadAtLeast(found, found.Length, throwOnEndOfStream: false);
        double bytes = shape.Aggregate(isSingle ? 4.0 : 8, (product, length) => product * length);
        bool isExpected = found.SequenceEqual(expected) && entry.Length == expected.Length + bytes;
        return isExpected ? stream : throw new InvalidDataException($"its array {name} has another type or shape");
    }

    public static void Fill<T>(Stream entries, Span<T> values)
        where T : unmanaged
    {
        while (!values.IsEmpty)
        {
            int length = Math.Min(values.Length, 1 << 20);
            entries.ReadExactly(MemoryMarshal.AsBytes(values[..length]));
            values = values[length..];
        }
    }

    public void Dispose() => zip.Dispose();

    private static ZipArchive Open(FileStream file)
    {
        try
        {
            var opened = new ZipArchive(file, ZipArchiveMode.Read);
            _ = opened.Entries;
            return opened;
        }
        catch (Exception error) when (error is InvalidDataException or IOException or ArgumentException)
        {
            throw new InvalidDataException("it is cut short, or is no .npz archive");
        }
    }

    private static void Verify(ZipArchiveEntry entry, long fileLength)
    {
        bool isPlain = entry.Length <= fileLength && entry.Length == entry.CompressedLength;
        if (!isPlain) throw new InvalidDataException($"its {entry.FullName} is compressed or has a wrong length");

        using Stream stream = entry.Open();
        var block = new byte[1 << 16];
        (uint sum, long total) = (0, 0);
        for (int count; total <= entry.Length && (count = stream.Read(block)) > 0; total += count)
        {
            sum = Crc32.Of(block.AsSpan(0, count), sum);
        }

        if (sum != entry.Crc32 || total != entry.Length) throw new InvalidDataException($"its {entry.FullName} fails its checksum");
    }

    private ZipArchiveEntry Find(string name) => zip.GetEntry(name) ?? throw new InvalidDataException($"it has no {name}");
}
