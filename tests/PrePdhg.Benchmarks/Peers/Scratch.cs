using System.Runtime.InteropServices;

namespace PrePdhg.Benchmarks.Peers;

/// <summary>A temporary folder through which arrays pass to other processes and back, as raw doubles.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("prepdhg-benchmarks-").FullName;

    public static double[] Read(string folder, string name) =>
        MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(Path.Join(folder, name))).ToArray();

    public static void Write(string folder, string name, ReadOnlySpan<double> values) =>
        File.WriteAllBytes(Path.Join(folder, name), MemoryMarshal.AsBytes(values));

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
