using System.Buffers.Binary;

namespace PrePdhg.IO.Files;

/// <summary>All the bytes before the samples of a single-file NIfTI-1, extensions included.</summary>
internal sealed class NiftiHeader(byte[] bytes)
{
    /// <summary>The fields, and four bytes that say whether extensions follow.</summary>
    public const int ShortestSize = 352;

    public const int MostAxes = 7;

    private const int FieldsSize = 348;
    private const int DimensionsAt = 40;
    private const int TypeAt = 70;
    private const int BitsAt = 72;
    private const int SpacingsAt = 76;
    private const int OffsetAt = 108;
    private const int SlopeAt = 112;
    private const int InterceptAt = 116;
    private const int UnitsAt = 123;
    private const int MatrixCodeAt = 254;
    private const int MatrixAt = 280;
    private const int MagicAt = 344;
    private const int Complex64 = 32;
    private const int Complex128 = 1792;

    private static readonly string?[] Units = [null, "m", "mm", "um"];

    private static readonly (int Code, SampleFormat Format)[] Types =
    [
        (2, SampleFormat.UInt8), (4, SampleFormat.Int16), (8, SampleFormat.Int32), (16, SampleFormat.Single), (64, SampleFormat.Double),
        (256, SampleFormat.Int8), (512, SampleFormat.UInt16),
        (768, SampleFormat.UInt32), (1024, SampleFormat.Int64), (1280, SampleFormat.UInt64),
        (Complex64, SampleFormat.Single), (Complex128, SampleFormat.Double),
    ];

    public byte[] Bytes => bytes;

    /// <summary>The lengths, the fastest first.</summary>
    public int[] Dimensions => Short(DimensionsAt) is >= 1 and <= MostAxes and var count
        ? [.. Enumerable.Range(1, count).Select(axis => Short(DimensionsAt + (2 * axis)))]
        : throw new InvalidDataException($"the NIfTI header gives {Short(DimensionsAt)} axes; there must be 1 to {MostAxes}");

    public bool IsComplex => Short(TypeAt) is Complex64 or Complex128;

    public SampleType Type => Array.Find(Types, type => type.Code == Short(TypeAt)) is { Code: > 0 } known
        ? SampleType.Of(known.Format, IsBigEndian)
        : throw new InvalidDataException(
            $"NIfTI samples of type {Short(TypeAt)}, such as RGB or 128-bit floats, are not supported; save the volume as float32");

    /// <summary>Where the samples start. Some writers leave it at zero.</summary>
    public double Offset => Float(OffsetAt) == 0 ? ShortestSize : Float(OffsetAt);

    /// <summary>A slope of zero or NaN means that there is no scaling.</summary>
    public (double Slope, double Intercept) Scaling => Float(SlopeAt) is var slope && double.IsFinite(slope) && slope != 0
        ? (slope, double.IsFinite(Float(InterceptAt)) ? Float(InterceptAt) : 0)
        : (1, 0);

    public Voxel? Voxel => Voxel.Of(Spacing(3), Spacing(2), Spacing(1), Units.ElementAtOrDefault(bytes[UnitsAt] & 7));

    private bool IsBigEndian => bytes[0] == 0;

    public static bool Starts(ReadOnlySpan<byte> start) =>
        start.Length >= FieldsSize && start is [0x5C, 1, 0, 0, ..] or [0, 0, 1, 0x5C, ..] && start[MagicAt..].StartsWith("n+1\0"u8);

    /// <summary>A header whose orientation is that of the axes.</summary>
    public static NiftiHeader Create(int[] dimensions, SampleFormat format, Voxel? voxel)
    {
        byte[] start = new byte[ShortestSize];
        BinaryPrimitives.WriteInt32LittleEndian(start, FieldsSize);
        "n+1\0"u8.CopyTo(start.AsSpan(MagicAt));
        NiftiHeader header = new NiftiHeader(start).Unscaled(format);
        header.SetFloat(OffsetAt, ShortestSize);

        double toMillimetres = 1000 * voxel?.Metres ?? 1;
        double[] sizes = voxel is null
            ? [1, 1, 1]
            : [voxel.Column * toMillimetres, voxel.Row * toMillimetres, (voxel.Slice ?? voxel.Row) * toMillimetres];
        header.Bytes[UnitsAt] = (byte)(voxel?.Metres is null ? 0 : Array.IndexOf(Units, "mm"));
        for (int axis = 0; axis <= MostAxes; axis++)
        {
            header.SetShort(
                DimensionsAt + (2 * axis), axis == 0 ? dimensions.Length : axis <= dimensions.Length ? dimensions[axis - 1] : 1);
            header.SetFloat(SpacingsAt + (4 * axis), axis is >= 1 and <= 3 ? sizes[axis - 1] : 1);
        }

        // The diagonal of three rows of four floats, as aligned to some other picture.
        header.SetShort(MatrixCodeAt, 2);
        for (int axis = 0; axis < sizes.Length; axis++) header.SetFloat(MatrixAt + (20 * axis), sizes[axis]);
        return header;
    }

    /// <summary>A copy for other samples, which are the values themselves.</summary>
    public NiftiHeader Unscaled(SampleFormat format)
    {
        var copy = new NiftiHeader([.. bytes]);
        copy.SetShort(TypeAt, Array.Find(Types, type => type.Format == format).Code);
        copy.SetShort(BitsAt, 8 * SampleType.Of(format).Size);
        copy.SetFloat(SlopeAt, 1);
        copy.SetFloat(InterceptAt, 0);
        return copy;
    }

    private double Spacing(int axis) => Math.Abs(Float(SpacingsAt + (4 * axis)));

    private int Short(int at) => (int)SampleType.Of(SampleFormat.Int16, IsBigEndian).Read(bytes.AsSpan(at));

    private double Float(int at) => SampleType.Of(SampleFormat.Single, IsBigEndian).Read(bytes.AsSpan(at));

    private void SetShort(int at, int value) => SampleType.Of(SampleFormat.Int16, IsBigEndian).Write(value, bytes.AsSpan(at));

    private void SetFloat(int at, double value) => SampleType.Of(SampleFormat.Single, IsBigEndian).Write(value, bytes.AsSpan(at));
}

internal sealed record NiftiOrigin(int[] Lengths, NiftiHeader Header) : Origin(Lengths)
{
    /// <summary>For values of another kind on the same grid.</summary>
    public NiftiOrigin InFloats() => this with { Header = Header.Unscaled(SampleFormat.Single) };
}
