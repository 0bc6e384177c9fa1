using System.Text;
using PrePdhg.IO;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Tests.Files;

public sealed class NpyReadingTests : FileTests
{
    [Theory]
    [InlineData("b1", "01", 1)]
    [InlineData("u1", "FE", 254)]
    [InlineData("i1", "FE", -2)]
    [InlineData("u2", "FF01", 65281)]
    [InlineData("i2", "FF01", -255)]
    [InlineData("u4", "FFFFFF01", 4294967041)]
    [InlineData("i4", "FFFFFF01", -255)]
    [InlineData("u8", "8000000000000000", 9223372036854775808.0)]
    [InlineData("i8", "FFFFFFFFFFFFFF01", -255)]
    [InlineData("f2", "BE00", -1.5)]
    [InlineData("f4", "BFC00000", -1.5)]
    [InlineData("f8", "3FB999999999999A", 0.1)]
    public void EveryTypeReadsInEitherByteOrder(string type, string bigEndian, double expected)
    {
        byte[] bytes = Convert.FromHexString(bigEndian);
        Assert.Equal([expected], ArrayReader.Read(SaveNpy($"'>{type}'", "(1,)", bytes)).Values);
        Array.Reverse(bytes);
        NumericArray array = ArrayReader.Read(SaveNpy($"'<{type}'", "()", bytes));
        Assert.Equal([expected], array.Values);
        Assert.Equal(type is "f2" or "f4" ? SampleFormat.Single : SampleFormat.Double, array.Format);
    }

    [Theory]
    [InlineData("fortran-version1.npy")]
    [InlineData("fortran-version2.npy")]
    [InlineData("fortran-version3.npy")]
    public void FortranOrderBecomesRowMajor(string name)
    {
        NumericArray array = ArrayReader.Read(Fixture.PathOf(name));
        Assert.Equal([2, 3, 4], array.Lengths);
        Assert.Equal(Enumerable.Range(0, 24).Select(value => (double)value), array.Values);
    }

    [Theory]
    [InlineData("'<c8'", "(1,)", "complex values are not supported")]
    [InlineData("'|O'", "(1,)", "'|O' is not supported")]
    [InlineData("[('a', '<f8')]", "(1,)", "structured")]
    [InlineData("'<f8'", "(0, 3)", "empty")]
    [InlineData("'<f8'", "(-1,)", "shape")]
    [InlineData("'<f8'", "(20000, 20000)", "needs 3200000000 bytes")]
    [InlineData("'<f8'", "(4294967296, 4294967296)", "truncated")]
    [InlineData("'<f2'", "(1,)", "more than one array")]
    [InlineData("'>f4'", "(1, 2)", "[0, 1], counting from 0, is infinite")]
    public void BadArraysAreRefusedByCause(string type, string shape, string cause) =>
        AssertRefused(SaveNpy(type, shape, Convert.FromHexString("000000007F800000")), cause);

    [Fact]
    public void MatrixMustHaveTwoDimensions()
    {
        MatrixData matrix = MatrixReader.Read(SaveNpy("'|u1'", "(1L, 2L)", [7, 9]));
        Assert.Equal((1, 2), (matrix.Rows, matrix.Columns));
        Assert.Equal([7, 9], matrix.Dense.Values);
        string volume = Fixture.PathOf("fortran-version1.npy");
        AssertRefused(volume, "[2, 3, 4]", () => MatrixReader.Read(volume));
    }

    private string SaveNpy(string type, string shape, byte[] data)
    {
        byte[] header = Encoding.ASCII.GetBytes($"{{'descr': {type}, 'fortran_order': False, 'shape': {shape}, }}\n");
        return Save("array.npy", [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. data]);
    }
}
