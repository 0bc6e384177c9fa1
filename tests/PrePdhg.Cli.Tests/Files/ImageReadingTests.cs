using System.Buffers.Binary;
using System.Globalization;
using PrePdhg.IO;
using PrePdhg.IO.Files;
using PrePdhg.Storing;

namespace PrePdhg.Cli.Tests.Files;

public sealed class ImageReadingTests : FileTests
{
    private const int Height = 18;
    private const int Width = 19;

    public static TheoryData<string> Lossless => Fixture.Names("grey*", "rgb*");

    public static TheoryData<string> Floating => Fixture.Names("float*");

    public static TheoryData<string> Lossy => Fixture.Names("smooth*");

    [Theory]
    [MemberData(nameof(Lossless))]
    public void IntegerImagesAreExact(string name)
    {
        string kind = name.Split('-')[0];
        int bits = int.Parse(name.Split('-')[1], CultureInfo.InvariantCulture);
        int colours = kind is "rgb" or "rgba" ? 3 : 1;
        int depth = name.Contains("stack", StringComparison.Ordinal) ? 2 : 1;
        double[] Plane(int channel) => Grid(depth, (page, y, x) => Level(channel, page, y, x, bits) / ((1 << bits) - 1.0));

        NumericArray image = ArrayReader.Read(Fixture.PathOf(name));

        Assert.Equal(new[] { colours, depth, Height, Width }.Where(length => length > 1), image.Lengths);
        Assert.Equal(colours == 3, image.IsColour);
        Assert.Equal(bits == 16 ? SampleFormat.UInt16 : SampleFormat.UInt8, image.Format);
        Assert.Equal(Enumerable.Range(0, colours).SelectMany(Plane), image.Values);
        Assert.Equal(kind.EndsWith('a') ? Plane(colours) : null, image.Alpha);
    }

    [Theory]
    [MemberData(nameof(Floating))]
    public void FloatsAreNotScaled(string name)
    {
        NumericArray image = ArrayReader.Read(Fixture.PathOf(name));
        Assert.Equal(name.Contains("64", StringComparison.Ordinal) ? SampleFormat.Double : SampleFormat.Single, image.Format);
        Assert.Equal(Grid(1, (page, y, x) => (Level(0, page, y, x, 8) - 100) / 4.0), image.Values);
    }

    [Theory]
    [MemberData(nameof(Lossy))]
    public void JpegIsCloseAndUpright(string name)
    {
        bool isColour = name.Contains("rgb", StringComparison.Ordinal);
        NumericArray image = ArrayReader.Read(Fixture.PathOf(name));
        Assert.Equal(isColour ? [3, Height, Width] : [Height, Width], image.Lengths);
        double[] expected = Grid(isColour ? 3 : 1, (channel, y, x) => (3 * x + 4 * y + 50 * channel) / 255.0);
        Assert.All(expected.Zip(image.Values), pair => Assert.Equal(pair.First, pair.Second, 4 / 255.0));
    }

    [Fact]
    public void PremultipliedAlphaIsDividedOut()
    {
        NumericArray image = ArrayReader.Read(Fixture.PathOf("premultiplied.tif"));
        Assert.Equal([50, 100, 255], image.Values.Select(value => Math.Round(value * 255, 9)));
        Assert.Equal([0.2], image.Alpha);
    }

    [Fact]
    public void ContentOutranksExtension() =>
        Assert.Equal([3, Height, Width], ArrayReader.Read(Save("really-png.csv", Fixture.Bytes("rgb-8-plain.png"))).Lengths);

    [Theory]
    [InlineData("refused-cmyk.tif", "CMYK")]
    [InlineData("refused-uneven.tif", "page 2 differs")]
    [InlineData("refused-nan.tif", "[1, 0], counting from 0, is NaN")]
    public void UnusableImagesAreRefusedByCause(string name, string cause) => AssertRefused(Fixture.PathOf(name), cause);

    [Theory]
    [InlineData("smoothgrey-8-plain.jpg")]
    [InlineData("smoothrgb-8-plain.jpg")]
    [InlineData("smoothrgb-8-progressive.jpg")]
    [InlineData("smoothrgb-8-restarts.jpg")]
    public void ShortJpegScanIsRefusedDespiteItsEndMarker(string name)
    {
        byte[] whole = Fixture.Bytes(name);
        AssertRefused(Save(name, [.. whole[..^7], 0xFF, 0xD9]), "truncated");
    }

    [Theory]
    [InlineData(40)]
    [InlineData(20_000)]
    public void OverstatedSizesAreRefused(ushort side)
    {
        byte[] png = Fixture.Bytes("grey-8-plain.png");
        BinaryPrimitives.WriteInt32BigEndian(png.AsSpan(16), side);
        BinaryPrimitives.WriteInt32BigEndian(png.AsSpan(20), side);
        BinaryPrimitives.WriteUInt32BigEndian(png.AsSpan(29), Crc32.Of(png.AsSpan(12, 17)));
        AssertRefused(Save("a.png", png), "header promises");

        byte[] jpeg = Fixture.Bytes("smoothgrey-8-plain.jpg");
        BinaryPrimitives.WriteInt32BigEndian(jpeg.AsSpan(jpeg.AsSpan().IndexOf<byte>([0xFF, 0xC0]) + 5), side * 0x10001);
        AssertRefused(Save("a.jpg", jpeg), "truncated");

        byte[] bmp = Fixture.Bytes("rgb-8-plain.bmp");
        BinaryPrimitives.WriteInt64LittleEndian(bmp.AsSpan(18), side * 0x100000001);
        AssertRefused(Save("a.bmp", bmp), "too little data");

        foreach (string name in new[] { "grey-8-plain.tif", "grey-8-tiff_lzw.tif", "grey-8-tiff_adobe_deflate.tif", "grey-8-packbits.tif" })
        {
            // The first entry of the first page is the width.
            byte[] tiff = Fixture.Bytes(name);
            BinaryPrimitives.WriteUInt16LittleEndian(tiff.AsSpan(BinaryPrimitives.ReadInt32LittleEndian(tiff.AsSpan(4)) + 10), side);
            AssertRefused(Save(name, tiff), "truncated");
        }
    }

    [Fact]
    public void OverstatedThumbnailIsRefused()
    {
        // The third entry of the first page is the thumbnail's height.
        byte[] tiff = Fixture.Bytes("grey-8-thumbnail.tif");
        BinaryPrimitives.WriteInt32LittleEndian(tiff.AsSpan(BinaryPrimitives.ReadInt32LittleEndian(tiff.AsSpan(4)) + 34), 100_000_000);
        AssertRefused(Save("a.tif", tiff), "do not make up 5 x 100000000");
    }

    private static int Level(int channel, int page, int y, int x, int bits) =>
        (1237 * x + 4099 * y + 21011 * channel + 9001 * page + x * y) % (1 << bits);

    private static double[] Grid(int depth, Func<int, int, int, double> value) =>
        [.. Enumerable.Range(0, depth * Height * Width)
            .Select(index => value(index / (Height * Width), index / Width % Height, index % Width))];
}
