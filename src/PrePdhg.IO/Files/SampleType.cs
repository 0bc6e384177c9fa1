using System.Buffers.Binary;

namespace PrePdhg.IO.Files;

internal enum SampleKind
{
    Boolean,
    Unsigned,
    Signed,
    Float,
}

/// <summary>A binary number of 1, 2, 4 or 8 bytes.</summary>
internal readonly record struct SampleType(SampleKind Kind, int Size, bool IsBigEndian)
{
    public bool IsInteger => Kind != SampleKind.Float;

    /// <summary>What an image's samples are divided by.</summary>
    public double FullScale => IsInteger ? ulong.MaxValue >> (64 - (8 * Size)) : 1;

    public double Least => Kind == SampleKind.Signed ? long.MinValue >> (64 - (8 * Size)) : 0;

    public double Greatest => FullScale + Least;

    public SampleFormat Format => (Kind, Size) switch
    {
        (SampleKind.Float, <= 4) => SampleFormat.Single,
        (SampleKind.Float, _) => SampleFormat.Double,
        (SampleKind.Signed, <= 1) => SampleFormat.Int8,
        (SampleKind.Signed, 2) => SampleFormat.Int16,
        (SampleKind.Signed, 4) => SampleFormat.Int32,
        (SampleKind.Signed, _) => SampleFormat.Int64,
        (_, <= 1) => SampleFormat.UInt8,
        (_, 2) => SampleFormat.UInt16,
        (_, 4) => SampleFormat.UInt32,
        _ => SampleFormat.UInt64,
    };

    public static SampleType Of(SampleFormat format, bool isBigEndian = false) => format switch
    {
        SampleFormat.UInt8 => new(SampleKind.Unsigned, 1, isBigEndian),
        SampleFormat.UInt16 => new(SampleKind.Unsigned, 2, isBigEndian),
        SampleFormat.UInt32 => new(SampleKind.Unsigned, 4, isBigEndian),
        SampleFormat.UInt64 => new(SampleKind.Unsigned, 8, isBigEndian),
        SampleFormat.Int8 => new(SampleKind.Signed, 1, isBigEndian),
        SampleFormat.Int16 => new(SampleKind.Signed, 2, isBigEndian),
        SampleFormat.Int32 => new(SampleKind.Signed, 4, isBigEndian),
        SampleFormat.Int64 => new(SampleKind.Signed, 8, isBigEndian),
        SampleFormat.Single => new(SampleKind.Float, 4, isBigEndian),
        _ => new(SampleKind.Float, 8, isBigEndian),
    };

    /// <summary>Integers are rounded and clamped, and NaN becomes 0.</summary>
    public void Write(double value, Span<byte> bytes)
    {
        double Level(SampleType type) => Math.Clamp(Math.Floor(value + 0.5), type.Least, type.Greatest);
        ulong bits = Kind switch
        {
            SampleKind.Float => Size == 8 ? BitConverter.DoubleToUInt64Bits(value) : BitConverter.SingleToUInt32Bits((float)value),
            SampleKind.Signed => (ulong)long.CreateSaturating(Level(this)),
            _ => ulong.CreateSaturating(Level(this)),
        };

        for (int place = 0; place < Size; place++) bytes[IsBigEndian ? Size - 1 - place : place] = (byte)(bits >> (8 * place));
    }

    public double Read(ReadOnlySpan<byte> bytes)
    {
        ulong bits = Bits(bytes);
        int unused = 64 - 8 * Size;
        return Kind switch
        {
            SampleKind.Unsigned => (double)bits,
            SampleKind.Signed => (long)(bits << unused) >> unused,
            SampleKind.Boolean => bits == 0 ? 0 : 1,
            _ when Size == 8 => BitConverter.UInt64BitsToDouble(bits),
            _ when Size == 4 => BitConverter.UInt32BitsToSingle((uint)bits),
            _ => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
        };
    }

    private ulong Bits(ReadOnlySpan<byte> bytes) => Size switch
    {
        1 => bytes[0],
        2 => IsBigEndian ? BinaryPrimitives.ReadUInt16BigEndian(bytes) : BinaryPrimitives.ReadUInt16LittleEndian(bytes),
        4 => IsBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes),
        _ => IsBigEndian ? BinaryPrimitives.ReadUInt64BigEndian(bytes) : BinaryPrimitives.ReadUInt64LittleEndian(bytes),
    };
}
