using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Tests.Files;

public sealed class MatrixMarketTests : FileTests
{
    [Theory]
    [InlineData("coordinate real general\n% note\n\n2 3 3\n1 3 1.5\n2 1 -2e0\n1 3 1\n", new[] { 0, 0, 2.5, -2, 0, 0 })]
    [InlineData("Coordinate INTEGER Symmetric\r\n2 2 2\r\n1\t1  4\r\n2 1 7", new[] { 4.0, 7, 7, 0 })]
    [InlineData("coordinate real skew-symmetric\n2 2 1\n2 1 3\n", new[] { 0.0, -3, 3, 0 })]
    [InlineData("coordinate pattern symmetric\n2 2 2\n1 2\n2 2\n", new[] { 0.0, 1, 1, 1 })]
    [InlineData("coordinate real general\n1 2 0\n", new[] { 0.0, 0 })]
    [InlineData("array real general\n2 3\n1\n2\n3\n4\n5\n6\n", new[] { 1.0, 3, 5, 2, 4, 6 })]
    [InlineData("array integer symmetric\n2 2\n1\n2\n3\n", new[] { 1.0, 2, 2, 3 })]
    [InlineData("array real skew-symmetric\n3 3\n1\n2\n3\n", new[] { 0.0, -1, -2, 1, 0, -3, 2, 3, 0 })]
    public void EveryFormGivesItsMatrix(string text, double[] expected) =>
        Assert.Equal(expected, ArrayReader.Read(SaveMatrix(text)).Values);

    [Fact]
    public void CoordinatesStaySparse()
    {
        string path = SaveMatrix("coordinate real symmetric\n1000000 1000000 2\n1 1 4\n1000000 2 7\n");
        MatrixData matrix = MatrixReader.Read(path);
        Assert.Null(matrix.Dense);
        Assert.Equal((1_000_000, 1_000_000), (matrix.Rows, matrix.Columns));
        Assert.Equal([0, 999_999, 1], matrix.RowIndices);
        Assert.Equal([0, 1, 999_999], matrix.ColumnIndices);
        Assert.Equal([4, 7, 7], matrix.Values);
        AssertRefused(path, "needs 8,000,000,000,000 bytes");
    }

    [Theory]
    [InlineData("coordinate complex general\n1 1 1\n1 1 1 0\n", "'complex'")]
    [InlineData("coordinate real\n1 1 0\n", "banner")]
    [InlineData("coordinate real general\n", "no size line")]
    [InlineData("coordinate real general\n9 9 900000000\n1 1 1\n", "cannot fit")]
    [InlineData("array real general\n30000 30000\n1\n", "cannot fit")]
    [InlineData("coordinate real general\n2 2 2\n1 1 1\n", "1 of the 2 entries")]
    [InlineData("coordinate real general\n2 2 1\n1 1 1\n2 2 1\n", "line 4: there are more")]
    [InlineData("coordinate real general\n2 2 1\n0 1 1\n", "'0' is not a whole number from 1 to 2")]
    [InlineData("coordinate real general\n2 2 1\n1 1 1,500\n", "'1,500' is not a number")]
    [InlineData("coordinate real general\n2 2 1\n1 1 inf\n", "line 3, column 3: 'inf' is not finite")]
    [InlineData("coordinate real symmetric\n2 3 0\n", "square")]
    [InlineData("coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "both sides")]
    [InlineData("coordinate real skew-symmetric\n2 2 1\n1 1 1\n", "diagonal")]
    public void BadMatricesAreRefusedByCause(string text, string cause) => AssertRefused(SaveMatrix(text), cause);

    private string SaveMatrix(string text) => Save("matrix.mtx", "%%MatrixMarket matrix " + text);
}
