using System.Runtime.InteropServices;
using PrePdhg.Storing;

namespace PrePdhg.IO.Files;

/// <summary>Writes version 1 .npy files of float64 or complex128.</summary>
internal static class NpyWriter
{
    private const int BlockLength = 1 << 20;

    public static void Write(Stream stream, NumericArray array)
    {
        stream.Write(NpyPrefix.Of(array.Imaginary is null ? "f8" : "c16", array.Lengths));
        if (array.Imaginary is { } imaginary)
        {
            for (int i = 0; i < imaginary.Length; i++) stream.Write(MemoryMarshal.AsBytes<double>([array.Values[i], imaginary[i]]));
            return;
        }

        // In blocks, because a span of bytes cannot cover more than 2 GiB.
        for (ReadOnlySpan<double> rest = array.Values; !rest.IsEmpty;)
        {
            int length = Math.Min(rest.Length, BlockLength);
            stream.Write(MemoryMarshal.AsBytes(rest[..length]));
            rest = rest[length..];
        }
    }
}
