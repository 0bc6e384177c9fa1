using System.Buffers.Binary;
using System.Diagnostics;
using System.Text;
using PrePdhg.IO.Files;
using PrePdhg.Storing;

namespace PrePdhg.Cli.Tests.Files;

public sealed class DamagedFileTests : FileTests
{
    private const int Mutations = 60;

    public static TheoryData<string> BinaryFiles => Fixture.Names("grey*", "rgb*", "float*", "smooth*", "*.npy");

    [Fact]
    public void UnusablePathsAreRefusedByCause()
    {
        AssertRefused(PathOf("absent.png"), "no such file");
        AssertRefused(PathOf("absent/file.png"), "no such file");
        AssertRefused(Folder, "directory");
        AssertRefused(Save("empty.png", ""), "empty");
        AssertRefused(Save("text.png", "1,2,3"), "not the .png");
        AssertRefused(Save("bare.mtx", "1 1 1"), "%%MatrixMarket");
        AssertRefused(Save("book.xlsx", "PK\u0003\u0004"), "zip archive");
        AssertRefused(Save("noise.bin", [1, 2, 3, 0, 0]), "not text or a known format");
        Assert.Throws<InputException>(() => ArrayReader.Read(""));
        Assert.DoesNotContain('\n', Assert.Throws<InputException>(() => ArrayReader.Read(PathOf("two\nlines"))).Message);
    }

    [Theory]
    [MemberData(nameof(BinaryFiles))]
    public void TruncationNeverGivesPartOfAPicture(string name)
    {
        byte[] whole = Fixture.Bytes(name);
        double[] expected = ArrayReader.Read(Fixture.PathOf(name)).Values;
        foreach (int length in Enumerable.Range(0, 20).Select(part => whole.Length * part / 20).Append(3).Append(whole.Length - 1))
        {
            // Cutting only padding is harmless.
            Assert.Equal(expected, ReadOrRefuse(name, whole[..length])?.Values ?? expected);
        }
    }

    [Theory]
    [MemberData(nameof(BinaryFiles))]
    public void MutatedBinaryFilesAreReadOrRefused(string name)
    {
        byte[] whole = Fixture.Bytes(name);
        var random = new Random(whole.Length);
        for (int trial = 0; trial < Mutations; trial++)
        {
            byte[] mutant = [.. whole];
            for (int changes = random.Next(1, 4); changes > 0; changes--)
            {
                mutant[random.Next(trial % 2 == 0 ? mutant.Length : Math.Min(mutant.Length, 200))] = (byte)random.Next(256);
            }

            if (name.EndsWith(".png", StringComparison.Ordinal))
            {
                MendChecksums(mutant);
            }

            AssertConsistent(ReadOrRefuse(name, mutant));
        }
    }

    [Theory]
    [InlineData("a.csv", "title\nx,y,z\n1.5,\"2,000.5\",3\n-4e2,5,6\n")]
    [InlineData("b.csv", "sep=;\r\n1,5;2.000;\r\n3;4,25;\r\n")]
    [InlineData("c.txt", "# note\n1 2\n3\t4\n")]
    [InlineData("d.mtx", "%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n1 1 1.5\n3 1 2\n3 2 -4\n")]
    [InlineData("e.mtx", "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2\n3\n")]
    public void MutatedTextIsReadOrRefused(string name, string text)
    {
        const string Letters = "0123456789,;.\"\t\n -e#%=\0é";
        var random = new Random(text.Length);
        for (int trial = 0; trial < 10 * Mutations; trial++)
        {
            string mutant = text;
            for (int changes = random.Next(1, 4); changes > 0; changes--)
            {
                int place = random.Next(mutant.Length);
                mutant = mutant.Remove(place, random.Next(2))
                    .Insert(place, new string(Letters[random.Next(Letters.Length)], random.Next(2)));
            }

            AssertConsistent(ReadOrRefuse(name, Encoding.UTF8.GetBytes(mutant)));
        }
    }

    // Otherwise nearly every mutant would stop at a checksum, before the decoder.
    private static void MendChecksums(Span<byte> png)
    {
        for (png = png[8..]; png.Length >= 12 && BinaryPrimitives.ReadUInt32BigEndian(png) <= png.Length - 12;)
        {
            int end = BinaryPrimitives.ReadInt32BigEndian(png) + 8;
            BinaryPrimitives.WriteUInt32BigEndian(png[end..], Crc32.Of(png[4..end]));
            png = png[(end + 4)..];
        }
    }

    private static void AssertConsistent(NumericArray array)
    {
        if (array is not null)
        {
            Assert.Equal(array.Lengths.Aggregate((product, length) => product * length), array.Values.Length);
            Assert.True(array.Values.All(double.IsFinite));
        }
    }

    private NumericArray ReadOrRefuse(string name, byte[] bytes)
    {
        string path = Save(name, bytes);
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        long started = Stopwatch.GetTimestamp();
        NumericArray array = null;
        try
        {
            array = ArrayReader.Read(path);
        }
        catch (InputException refusal)
        {
            Assert.StartsWith(path, refusal.Message, StringComparison.Ordinal);
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - allocated, 0, 16 << 20);
        Assert.InRange(Stopwatch.GetElapsedTime(started).TotalSeconds, 0, 10);
        return array;
    }
}
