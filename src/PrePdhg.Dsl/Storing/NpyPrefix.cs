using System.Buffers.Binary;
using System.Text;

namespace PrePdhg.Storing;

/// <summary>What comes before the entries of a row-major .npy file of version 1.</summary>
internal static class NpyPrefix
{
    private const int Alignment = 64;

    /// <param name="type">NumPy's code without the byte order, such as f8.</param>
    /// <param name="lengths">The shape.</param>
    public static byte[] Of(string type, IReadOnlyCollection<int> lengths)
    {
        string shape = string.Join(", ", lengths) + (lengths.Count == 1 ? "," : "");
        string header = $"{{'descr': '{(BitConverter.IsLittleEndian ? '<' : '>')}{type}', 'fortran_order': False, 'shape': ({shape}), }}";
        byte[] start = [0x93, .. "NUMPY"u8, 1, 0, 0, 0];
        int padded = ((start.Length + header.Length + Alignment) / Alignment * Alignment) - start.Length;
        BinaryPrimitives.WriteUInt16LittleEndian(start.AsSpan(8), (ushort)padded);
        return [.. start, .. Encoding.ASCII.GetBytes(header.PadRight(padded - 1) + "\n")];
    }
}
