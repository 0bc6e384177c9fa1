using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace PrePdhg.Storing;

/// <summary>The checksum of PNG, gzip and zip.</summary>
internal static class Crc32
{
    private const uint Polynomial = 0xEDB88320;
    private const int Stride = 8;

    // Row k has the checksum of each byte followed by k zeros.
    private static readonly uint[] Table = NewTable();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static uint Of(ReadOnlySpan<byte> bytes, uint ofEarlierBytes = 0)
    {
        uint[] table = Table;
        uint state = ~ofEarlierBytes;
        for (; bytes.Length >= Stride; bytes = bytes[Stride..])
        {
            uint low = BinaryPrimitives.ReadUInt32LittleEndian(bytes) ^ state;
            state = table[(7 << 8) + (byte)low] ^ table[(6 << 8) + (byte)(low >> 8)];
            state ^= table[(5 << 8) + (byte)(low >> 16)] ^ table[(4 << 8) + (low >> 24)];
            state ^= table[(3 << 8) + bytes[4]] ^ table[(2 << 8) + bytes[5]] ^ table[(1 << 8) + bytes[6]] ^ table[bytes[7]];
        }

        foreach (byte next in bytes) state = table[(byte)state ^ next] ^ (state >> 8);
        return ~state;
    }

    private static uint[] NewTable()
    {
        var table = new uint[Stride << 8];
        for (uint index = 0; index < table.Length; index++)
        {
            uint entry = index < 256 ? index : table[index - 256];
            for (int bit = 0; bit < 8; bit++) entry = (entry >> 1) ^ ((entry & 1) * Polynomial);
            table[index] = entry;
        }

        return table;
    }
}
