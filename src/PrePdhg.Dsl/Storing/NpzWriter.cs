using System.IO.Compression;
using System.Runtime.InteropServices;

namespace PrePdhg.Storing;

/// <summary>Writes an uncompressed .npz beside its target, and then replaces that in one step.</summary>
internal sealed class NpzWriter : IDisposable
{
    private readonly string target;
    private readonly string temporary;
    private readonly FileStream file;
    private readonly ZipArchive zip;
    private Stream? member;

    public NpzWriter(string path)
    {
        // A rename would replace a symbolic link itself, and the user means the file behind it.
        var given = new FileInfo(path);
        target = given.LinkTarget is null ? given.FullName : given.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        if (Directory.Exists(target) || Path.GetDirectoryName(target) is "/dev") throw new IOException("it is a directory or a device");

        temporary = Path.Join(Path.GetDirectoryName(target), $".prepdhg-{Guid.NewGuid():N}.tmp");
        file = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16);
        zip = new ZipArchive(file, ZipArchiveMode.Create, leaveOpen: true);
    }

    /// <summary>Starts the next member.</summary>
    public void Begin(string name, ReadOnlySpan<byte> start)
    {
        member?.Dispose();
        member = zip.CreateEntry(name, CompressionLevel.NoCompression).Open();
        member.Write(start);
    }

    public void BeginArray<T>(string name, int[] shape) =>
        Begin(name + ".npy", NpyPrefix.Of(typeof(T) == typeof(float) ? "f4" : "f8", shape));

    public void Append<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        // A span of bytes cannot cover more than 2 GiB.
        while (!values.IsEmpty)
        {
            int length = Math.Min(values.Length, 1 << 20);
            member!.Write(MemoryMarshal.AsBytes(values[..length]));
            values = values[length..];
        }
    }

    public void Commit()
    {
        member?.Dispose();
        zip.Dispose();
        file.Flush(flushToDisk: true);
        file.Dispose();
        File.Move(temporary, target, overwrite: true);
    }

    public void Dispose()
    {
        try
        {
            file.Dispose();
        }
        catch (IOException)
        {
            // The write has failed already, and that error says why.
        }

        File.Delete(temporary);
    }
}
