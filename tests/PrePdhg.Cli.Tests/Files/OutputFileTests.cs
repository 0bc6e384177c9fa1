using PrePdhg.IO;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Tests.Files;

public sealed class OutputFileTests : FileTests
{
    [Theory]
    [InlineData("grey-8-plain.png", "out.png")]
    [InlineData("greya-16-interlaced.png", "out.PNG")]
    [InlineData("rgba-8-plain.png", "out.png")]
    [InlineData("rgb-16-opencv.png", "out.png")]
    [InlineData("greya-8-plain.png", "out.tif")]
    [InlineData("rgba-16-opencv.png", "out.tiff")]
    [InlineData("float-32-plain.tif", "out.tif")]
    [InlineData("float-64-bigendian.tif", "out.tif")]
    [InlineData("grey-16-stack.tif", "out.tif")]
    [InlineData("rgb-8-stack.tif", "out.tif")]
    public void ImagesKeepValuesDepthAndAlpha(string fixture, string output)
    {
        NumericArray original = ArrayReader.Read(Fixture.PathOf(fixture));
        NumericArray copy = RoundTrip(original, output);
        Assert.Equal((original.Format, original.IsColour), (copy.Format, copy.IsColour));
        Assert.Equal(original.Lengths, copy.Lengths);
        Assert.Equal(original.Values, copy.Values);
        Assert.Equal(original.Alpha, copy.Alpha);
    }

    [Theory]
    [InlineData("out.npy")]
    [InlineData("out.csv")]
    public void DoublesRoundTripExactly(string output)
    {
        double[] values = [0, 1, 2, 1.0 / 3, double.MinValue, -double.Epsilon];
        NumericArray copy = RoundTrip(new NumericArray(values, [2, 3], SampleFormat.UInt8, false), output);
        Assert.Equal([2, 3], copy.Lengths);
        Assert.Equal(values, copy.Values);
    }

    [Fact]
    public void VectorsAreColumnsInCsv()
    {
        var vector = new NumericArray([1.5, -2], [2], SampleFormat.Double, false);
        Assert.Equal([2], RoundTrip(vector, "out.npy").Lengths);
        OutputFile.Reserve(PathOf("out.csv")).Write(vector);
        Assert.Equal("1.5\n-2\n", File.ReadAllText(PathOf("out.csv")));
    }

    [Fact]
    public void PngIsRoundedAndClamped()
    {
        var image = new NumericArray([-3, 0.4 / 255, 0.6 / 255, 7, double.NaN], [1, 5], SampleFormat.UInt8, false);
        Assert.Equal([0, 0, 1 / 255.0, 1, 0], RoundTrip(image, "out.png").Values);
        Assert.Equal([0, 103 / 65535.0, 154 / 65535.0, 1, 0], RoundTrip(image with { Format = SampleFormat.Double }, "out.png").Values);
    }

    [Fact]
    public void PngOfManyChunksRoundTrips()
    {
        var random = new Random(1);
        double[] noise = [.. Enumerable.Range(0, 400 * 400).Select(_ => random.Next(65536) / 65535.0)];
        Assert.Equal(noise, RoundTrip(new NumericArray(noise, [400, 400], SampleFormat.UInt16, false), "out.png").Values);
    }

    [Theory]
    [InlineData("out.jpg", "must end in")]
    [InlineData("out.txt", "must end in")]
    [InlineData("absent/out.png", "directory does not exist")]
    [InlineData("folder.png", "is a directory")]
    public void BadPlacesAreFoundBeforeSolving(string name, string cause)
    {
        Directory.CreateDirectory(PathOf("folder.png"));
        AssertRefused(PathOf(name), cause, () => OutputFile.Reserve(PathOf(name)));
    }

    [Theory]
    [InlineData("out.png", new[] { 2, 4, 4 }, false)]
    [InlineData("out.png", new[] { 4 }, false)]
    [InlineData("out.csv", new[] { 3, 4, 4 }, true)]
    public void ShapesThatDoNotFitAreRefused(string name, int[] lengths, bool isColour) =>
        AssertRefused(PathOf(name), ".npy", () => OutputFile.Reserve(PathOf(name)).RequireFits(lengths, isColour));

    [Fact]
    public void ReservingAndFailingLeaveTheFolderAsItWas()
    {
        string existing = Save("old.csv", "old");
        OutputFile.Reserve(existing);
        OutputFile.Reserve(PathOf("new.csv"));
        AssertRefused(existing, "disk full", () => AtomicFile.Replace(existing, stream =>
        {
            stream.WriteByte(1);
            throw new IOException("disk full");
        }));
        Assert.Equal([existing], Directory.GetFileSystemEntries(Folder));
        Assert.Equal("old", File.ReadAllText(existing));
    }

    [Fact]
    public void ReplacementKeepsLinksAndPermissions()
    {
        string target = Save("target.txt", "old");
        AtomicFile.WriteText(target, "né");
        Assert.Equal("né"u8.ToArray(), File.ReadAllBytes(target));
        if (!OperatingSystem.IsWindows())
        {
            const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            File.SetUnixFileMode(target, Private);
            AtomicFile.WriteText(File.CreateSymbolicLink(PathOf("link.txt"), "target.txt").FullName, "linked");
            Assert.Equal("linked", File.ReadAllText(target));
            Assert.Equal(Private, File.GetUnixFileMode(target));
        }
    }

    private NumericArray RoundTrip(NumericArray array, string name)
    {
        OutputFile.Reserve(PathOf(name)).Write(array);
        return ArrayReader.Read(PathOf(name));
    }
}
