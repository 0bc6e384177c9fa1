using System.IO.Compression;
using System.Text;
using PrePdhg.Cli.Tests.Commands;
using PrePdhg.IO;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Tests.Laboratory;

public sealed class HostileFileTests : LaboratoryTests
{
    private const string Matrix = "%%MatrixMarket matrix coordinate real general\n2 3 1\n2 3 12345\n";

    public static TheoryData<string> Files =>
        [.. NamesLike("flat-*", "ramp-*", "ome-*", "imagej-*", "scaled*", "profile*", "pandas.csv")];

    [Theory]
    [MemberData(nameof(Files))]
    public void AMutantIsRefusedOrReadAndThenWritten(string name)
    {
        byte[] whole = File.ReadAllBytes(Lab(name));
        var random = new Random(whole.Length);
        for (int trial = 0; trial < 150; trial++)
        {
            byte[] mutant = whole[..(trial % 10 == 0 ? random.Next(1, whole.Length) : whole.Length)];
            for (int changes = random.Next(1, 4); changes > 0; changes--)
            {
                mutant[random.Next(trial % 2 == 0
                    ? mutant.Length
                    : Math.Min(mutant.Length, 400))] = (byte)(trial % 3 == 0 ? '0' + random.Next(10) : random.Next(256));
            }

            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception fault = Record.Exception(() => ReadAndWrite(Save(name, mutant)));
            Assert.True(fault is null or InputException, $"Trial {trial}: {fault}");
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 32 << 20);
        }
    }

    [Theory]
    [InlineData("exchange.h5")]
    [InlineData("nxtomo.nxs")]
    public void AMutatedScanIsRefusedOrRead(string name)
    {
        byte[] whole = File.ReadAllBytes(Lab(name));
        int[] used = [.. Enumerable.Range(0, whole.Length).Where(place => whole[place] != 0)];
        var random = new Random(whole.Length);
        for (int trial = 0; trial < 300; trial++)
        {
            byte[] mutant = [.. whole];
            mutant[Math.Min(used[random.Next(used.Length)] + random.Next(4), whole.Length - 1)] = (byte)random.Next(256);
            Exception fault = Record.Exception(() => ArrayFile.LoadScan(Save(name, mutant)));
            Assert.True(fault is null or InputException or InvalidDataException, $"Trial {trial}: {fault}");
        }
    }

    [Theory]
    [InlineData(42, new byte[] { 0xFF, 0x7F, 0xFF, 0x7F, 0xFF, 0x7F }, "truncated")]
    [InlineData(40, new byte[] { 9, 0 }, "9 axes")]
    [InlineData(108, new byte[] { 0, 0, 0, 0x70 }, "16 MiB")]
    [InlineData(70, new byte[] { 128, 0 }, "RGB")]
    public void AnOversizedNiftiHeaderIsRefused(int offset, byte[] patch, string cause)
    {
        byte[] file = File.ReadAllBytes(Lab("scaled.nii"));
        patch.CopyTo(file, offset);
        AssertRefused(Save("bad.nii", file), cause);
    }

    [Fact]
    public void AGzipStreamMustBeWholeAndWithinItsLimit()
    {
        byte[] packed = Packed(Encoding.ASCII.GetBytes(Matrix));
        Assert.Equal(3, ArrayFile.LoadSparse(Save("a.mtx.gz", packed)).Columns);
        Assert.Equal([1, 2], ArrayReader.Read(Save("members.csv.gz", [.. Packed("1\n"u8.ToArray()), .. Packed("2\n"u8.ToArray())])).Values);

        for (int cut = 1; cut < packed.Length - 2; cut++) AssertRefused(Save("cut.mtx.gz", packed[..^cut]), "gzip");
        Assert.Contains(
            "64 MiB",
            Assert.Throws<InvalidDataException>(() => ArrayFile.Load(Save("bomb.nii.gz", Packed(new byte[65 << 20])))).Message,
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("mask.nii")]
    [InlineData("mask.npy")]
    public void AHeaderLiftsTheLimitToTheSizeThatItGives(string name)
    {
        const int Length = 9 << 20;
        Put(name, new double[Length], 9, 1024, 1024);
        byte[] whole = File.ReadAllBytes(PathOf(name));
        Assert.Equal(Length, ArrayReader.Read(Save(name + ".gz", Packed(whole))).Values.Length);

        string longer = Save("longer.gz", Packed([.. whole, .. new byte[1 << 20]]));
        Assert.Contains("more than 72 MiB", Assert.Throws<InvalidDataException>(() => ArrayFile.Load(longer)).Message);
    }

    [Theory]
    [InlineData("scan", 128, "DICM", "dcm2niix")]
    [InlineData("scan.tif", 128, "DICM", "DICOM")]
    [InlineData("scan.dcm", 0, "", "DICOM")]
    [InlineData("a.hdf", 0, "", "h4toh5")]
    [InlineData("a.mat", 0, "MATLAB 5.0 MAT-file", "loadmat")]
    [InlineData("a.npz", 0, "PK\u0003\u0004", "numpy.load")]
    [InlineData("a.hdr", 344, "ni1\0", ".img")]
    [InlineData("a.img", 0, "", ".hdr")]
    public void AFormatThatIsNotReadIsNamed(string name, int offset, string signature, string advice)
    {
        byte[] file = new byte[600];
        Encoding.Latin1.GetBytes(signature).CopyTo(file, offset);
        Save(name, file);

        Outcome outcome = Run($"denoise ~/{name}");
        outcome.AssertRefused(advice);
        Assert.DoesNotContain("damaged", outcome.Error, StringComparison.Ordinal);
    }

    private static void ReadAndWrite(string path)
    {
        NumericArray array = AxisOrder.AsInFile(ArrayReader.Read(path));
        NiftiWriter.Write(new MemoryStream(), array);
        if (array.Lengths.Length >= 2) TiffWriter.Write(new MemoryStream(), array);
    }

    private static byte[] Packed(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.SmallestSize)) packer.Write(bytes);
        return packed.ToArray();
    }
}
