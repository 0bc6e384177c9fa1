using System.Text;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Tests.Files;

public sealed class TableReadingTests : FileTests
{
    [Theory]
    [InlineData("1.5,-2\n3000,0.25")]
    [InlineData("1.5,-2\r\n\r\n3e3,.25\r\n\u001A")]
    [InlineData("1.5,-2\r3000,0.25\r")]
    [InlineData("1.5\t-2\n3000\t0.25\n")]
    [InlineData("1,5\t-2\n3000\t0,25\n")]
    [InlineData("  1.5   -2\n 3.0D+03 0.25\n")]
    [InlineData("1.5, -2\n3000,\t0.25\n")]
    [InlineData("1.5|-2\n3000|0.25\n")]
    [InlineData("1,5;-2\n3000;0,25\n")]
    [InlineData("1.5;-2\n3000;0.25\n")]
    [InlineData("1,500;-2\n3.000;0,25\n")]
    [InlineData("1,5;\u22122\n3\u00A0000;0,25\n")]
    [InlineData("sep=;\n1,5;-2\n3000;0,25\n")]
    [InlineData("\"1.5\",\"-2\"\n\"3,000\",\"0.25\"\n")]
    [InlineData("\"1,5\",-2\n3000,\"0,25\"\n")]
    [InlineData("x1,x2\n1.5,-2\n3000,0.25\n")]
    [InlineData("Run 7; of 2024, final\n\n\"a, b\",c\n1.5,-2\n3000,0.25\n")]
    [InlineData("Exported 2024 by the lab\n1.5 -2\n3000 0.25\n")]
    [InlineData("# saved by numpy\n1.5,-2\n# halfway\n3000,0.25\n")]
    [InlineData(",,,\n,1.5,-2,\n,,,\n,3000,0.25,\n")]
    public void EverySpellingGivesTheSameMatrix(string text)
    {
        NumericArray table = ArrayReader.Read(Save("table.csv", text));
        Assert.Equal([2, 2], table.Lengths);
        Assert.Equal([1.5, -2, 3000, 0.25], table.Values);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void EncodingsAreRecognised(string name, bool marked)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("Größe;Höhe\r\n1,5;2\r\n")];
        Assert.Equal([1.5, 2], ArrayReader.Read(Save("table.txt", bytes)).Values);
    }

    [Theory]
    [InlineData("1\n2\n3\n", 3, new[] { 1.0, 2, 3 })]
    [InlineData("BMI\n1.234\n2.345\n", 2, new[] { 1.234, 2.345 })]
    [InlineData("0,1,2\n", 1, new[] { 0.0, 1, 2 })]
    [InlineData("1,2\n3,4\n", 2, new[] { 1.0, 2, 3, 4 })]
    [InlineData("sep=;\n1,05\n2\n", 2, new[] { 1.05, 2 })]
    [InlineData("sep=,\n1,05\n", 1, new[] { 1.0, 5 })]
    [InlineData("1,234;2,345\n", 1, new[] { 1.234, 2.345 })]
    public void ShapesFollowTheRows(string text, int rows, double[] values)
    {
        NumericArray table = ArrayReader.Read(Save("table.csv", text));
        Assert.Equal([rows, values.Length / rows], table.Lengths);
        Assert.Equal(values, table.Values);
    }

    [Theory]
    [InlineData("1.234;5\n", "line 1, column 1: '1.234' is ambiguous")]
    [InlineData("7\t1,234\n", "write 1,2340 or 1234")]
    [InlineData("1,5\n2,05\n", "line 2: '2,05' is ambiguous")]
    [InlineData("1,5\n2\n", "sep=;")]
    [InlineData("weight\n1,5\n2,5\n", "sep=;")]
    [InlineData("1,5;2.5\n", "one decimal mark")]
    [InlineData("0,1,2\n0.5,0.6,0.7\n", "numbers the columns")]
    [InlineData("1,2,3\n4,5\n", "line 2: '4,5' ends in column 2")]
    [InlineData("1,,3\n4,5,6\n", "line 1, column 2: the cell is empty")]
    [InlineData("1,oops,3\n4,5,6\n", "line 1, column 2: 'oops'")]
    [InlineData("a,1\nb,2\n", "column of labels")]
    [InlineData("1.2x\n3\n", "'1.2x' is not a number")]
    [InlineData("#N/A\n3\n", "'#N/A' is not a number")]
    [InlineData("1\n2\ntotal\n", "line 3")]
    [InlineData("NaN,NaN\n1,2\n", "line 1, column 1: 'NaN' is not finite")]
    [InlineData("1,1e999,2\n", "'1e999' is not finite")]
    [InlineData("1,23,4;5\n", "not a number")]
    [InlineData(",2\n3,4\n", "line 1: column 1 is empty")]
    [InlineData("1\n\"\"\n3\n", "line 2: the cell is empty")]
    [InlineData("about 1.5\n3\n", "'about 1.5' is text")]
    [InlineData("１．５\n3\n", "line 1, column 1")]
    [InlineData("1,oops\n4,5,6\n", "'oops' is text")]
    [InlineData("a,b\n\n", "no row of numbers")]
    public void DoubtfulTablesAreRefusedByCause(string text, string cause) => AssertRefused(Save("table.csv", text), cause);
}
