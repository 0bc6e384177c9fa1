using System.Text;
using BitMiracle.LibTiff.Classic;

namespace PrePdhg.IO.Files;

/// <summary>A tag with its value, in the byte order of its file.</summary>
internal sealed record TiffEntry(TiffTag Tag, int Type, long Count, byte[] Bytes)
{
    private const int TextType = 2;
    private const int RationalType = 5;
    private const int UndefinedType = 7;

    public string Text => Encoding.UTF8.GetString(Bytes).TrimEnd('\0');

    /// <summary>
    /// Whether a tag describes the picture and not how its samples are stored. The large numbers are ImageJ's and GeoTIFF's.
    /// </summary>
    public static bool IsMetadata(TiffTag tag) =>
        tag is (>= TiffTag.DOCUMENTNAME and <= TiffTag.MODEL) or TiffTag.XRESOLUTION or TiffTag.YRESOLUTION or (>= TiffTag.PAGENAME and <= TiffTag.YPOSITION)
            or TiffTag.RESOLUTIONUNIT or TiffTag.SOFTWARE or TiffTag.DATETIME or TiffTag.ARTIST or TiffTag.HOSTCOMPUTER or TiffTag.COLORMAP
            or TiffTag.XMLPACKET or TiffTag.COPYRIGHT or TiffTag.ICCPROFILE
        || (int)tag is 50838 or 50839 or 33550 or 33922 or 34264 or (>= 34735 and <= 34737) or 42112 or 42113;

    public static TiffEntry OfText(TiffTag tag, string text) => OfBytes(tag, Encoding.UTF8.GetBytes(text + '\0')) with { Type = TextType };

    public static TiffEntry OfBytes(TiffTag tag, byte[] bytes) => new(tag, UndefinedType, bytes.Length, bytes);

    /// <summary>Unsigned integers of 2, 4 or 8 bytes each.</summary>
    public static TiffEntry OfNumbers(TiffTag tag, int size, bool isBigEndian, params double[] numbers)
    {
        var type = new SampleType(SampleKind.Unsigned, size, isBigEndian);
        byte[] bytes = new byte[size * numbers.Length];
        for (int index = 0; index < numbers.Length; index++) type.Write(numbers[index], bytes.AsSpan(index * size));
        return new(tag, size switch { 2 => 3, 4 => 4, _ => 16 }, numbers.Length, bytes);
    }

    public static TiffEntry OfRatio(TiffTag tag, bool isBigEndian, double ratio)
    {
        double below = Math.Clamp(Math.Pow(10, Math.Floor(9 - Math.Log10(ratio))), 1, 1e9);
        return OfNumbers(tag, 4, isBigEndian, ratio * below, below) with { Type = RationalType, Count = 1 };
    }

    public double? Ratio(bool isBigEndian)
    {
        var part = new SampleType(SampleKind.Unsigned, 4, isBigEndian);
        return Type == RationalType && Bytes.Length >= 8 ? part.Read(Bytes) / part.Read(Bytes.AsSpan(4)) : null;
    }
}
