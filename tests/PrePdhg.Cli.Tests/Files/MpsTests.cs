using System.IO.Compression;
using System.Text;
using PrePdhg.Cli.Verbs;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Tests.Files;

public sealed class MpsTests : FileTests
{
    private const string Free = """
        NAME every_feature
        OBJSENSE
            MAX
        * a comment
        ROWS
         N gain
         L below
         G above
         E equal
         E wide
         N spare
        COLUMNS
         a gain 1 below 2
         a above 1.5D1
         b equal -1 wide .5
         c spare 3
         d gain 2
         e gain 3
         f gain 4
        RHS
         rhs gain -7 below 4
         rhs above 1 equal 2
         rhs wide 3
        RANGES
         range below -3 above 2
         range wide -1
        BOUNDS
         UP bound a 1e30
         LO bound a -1e31
         FX bound b 2
         MI bound c
         UP bound c 5
         FR bound d
         UP bound e -1
         LO bound f 1
         PL bound f
        ENDATA
        """;

    private const string Fixed = """
        NAME          WITH BLANKS
        ROWS
         N  THE COST
         G  ROW 1
        COLUMNS
            COL 1     THE COST            2.   ROW 1               4.
        RHS
                      ROW 1               8.
        BOUNDS
         UP BND 1     COL 1               9.
        ENDATA
        """;

    private const double Infinity = double.PositiveInfinity;

    [Theory]
    [InlineData("plain")]
    [InlineData("windows")]
    [InlineData("tabs")]
    [InlineData("unindented")]
    [InlineData("unnamed sets")]
    [InlineData("sense on one line")]
    [InlineData("sense first")]
    [InlineData("ranges of free rows")]
    [InlineData("gzip")]
    public void EverySpellingGivesTheSameProgram(string spelling)
    {
        string text = spelling switch
        {
            "windows" => "\uFEFF" + Free.ReplaceLineEndings("\r\n\r\n"),
            "tabs" => Free.Replace(' ', '\t'),
            "unindented" => Free.Replace("\n ", "\n"),
            "unnamed sets" => Free.Replace(" rhs ", " ").Replace(" range ", " ").Replace(" bound ", " "),
            "sense on one line" => Free.Replace("OBJSENSE\n    MAX", "objsense maximize"),
            "sense first" => Free.Replace("NAME every_feature\nOBJSENSE\n    MAX", "OBJSENSE\n MAX\nNAME T"),
            "ranges of free rows" => Free.Replace("range wide -1", "range wide -1\n range spare 2 gain 3"),
            _ => Free,
        };
        LinearProgram program = MpsReader.Read(spelling == "gzip"
            ? Save("a.mps.gz", Packed(Encoding.UTF8.GetBytes(text)))
            : Save("a.mps", text), relaxes: false);

        Assert.Equal((true, 7), (program.Maximises, program.Constant));
        Assert.Equal(
            [("below", 1, 4), ("above", 1, 3), ("equal", 2, 2), ("wide", 2, 3), ("spare", -Infinity, Infinity)],
            program.Rows.Select(Limits));
        Assert.Equal(
            [("a", -Infinity, Infinity), ("b", 2, 2), ("c", -Infinity, 5), ("d", -Infinity, Infinity), ("e", -Infinity, -1), ("f", 1, Infinity)],
            program.Columns.Select(Limits));
        Assert.Equal([1, 0, 0, 2, 3, 4], program.Columns.Select(column => column.Cost));
        Assert.Equal([(0, 0, 2), (1, 0, 15), (2, 1, -1), (3, 1, 0.5), (4, 2, 3)], program.Entries);
        Assert.Collection(
            program.Warnings,
            warning => Assert.Contains("objective a right-hand side", warning),
            warning => Assert.Contains("column 'e' a negative upper bound", warning));
    }

    [Fact]
    public void NamesInTheFixedFormMayHoldBlanks()
    {
        LinearProgram program = MpsReader.Read(Save("a.mps", Fixed), relaxes: false);
        Assert.Equal([("ROW 1", 8, Infinity), ("COL 1", 0, 9)], program.Rows.Concat(program.Columns).Select(Limits));
        Assert.Equal([(0, 0, 4)], program.Entries);
        AssertMalformed(Fixed.Replace("9.", "9x"), "line 10: '9x' is not a number");
    }

    [Fact]
    public void ABlankNameInTheFixedFormIsThatOfTheLineBefore()
    {
        string text = Fixed.Replace("2.   ROW 1    ", "2.\n              ROW 1    ");
        Assert.Equal([(0, 0, 4)], MpsReader.Read(Save("a.mps", text), relaxes: false).Entries);
    }

    // The limits are those that HiGHS reads, but for a negative upper bound and a repeated one.
    [Theory]
    [InlineData(true, "", 0, 1, "")]
    [InlineData(true, "UP b x 7", 0, 7, "")]
    [InlineData(true, "PL b x", 0, Infinity, "")]
    [InlineData(true, "LI b x 2", 2, Infinity, "")]
    [InlineData(true, "LO b x -2", -2, Infinity, "GLPK takes 1")]
    [InlineData(false, "UP b x 9.9e19", 0, 9.9e19, "")]
    [InlineData(false, "UP b x 1e20", 0, Infinity, "From 1e20 on")]
    [InlineData(false, "LO b x -1e25", -Infinity, Infinity, "From 1e20 on")]
    [InlineData(false, "UP b x -1\n LO b x -3", -3, -1, "")]
    [InlineData(false, "UP b x 1\n UP b x 3", 0, 3, "The later bound is taken")]
    [InlineData(false, "UP b x 1\n UP other x 3\n LO x 2", 0, 1, "Only 'b' is used")]
    [InlineData(false, "UP b y 4", 0, 4, "It becomes a column")]
    public void WhereSolversDifferAWarningNamesTheReading(bool isMarked, string bounds, double lower, double upper, string warning)
    {
        string marker = isMarked ? " M 'MARKER' 'INTORG'\n" : "";
        string text = $"ROWS\n N cost\nCOLUMNS\n{marker} x cost -1\nBOUNDS\n {bounds}\nENDATA";
        LinearProgram program = MpsReader.Read(Save("a.mps", text), relaxes: true);

        Assert.Equal((lower, upper), (program.Columns[^1].Lower, program.Columns[^1].Upper));
        if (warning == "") Assert.Empty(program.Warnings);
        else Assert.Contains(warning, Assert.Single(program.Warnings));
    }

    [Fact]
    public void AKindOfDoubtIsNamedOnce()
    {
        string text = "ROWS\n N cost\n L a\n L b\nCOLUMNS\n x a 1 b 1\nRHS\n r a 1e20 b 1e21\nENDATA";
        LinearProgram program = MpsReader.Read(Save("a.mps", text), relaxes: false);

        Assert.All(program.Rows, row => Assert.Equal(Infinity, row.Upper));
        Assert.Contains("the first of 2 such cases", Assert.Single(program.Warnings));
    }

    [Theory]
    [InlineData(
        " c spare 3",
        " M 'MARKER' 'INTORG'\n c spare 3\n M 'MARKER' 'INTEND'",
        "line 17: column 'c' is made integer",
        -Infinity,
        5)]
    [InlineData(" UP bound c 5", " BV bound c", "line 32: column 'c' is made integer", 0, 1)]
    [InlineData(" UP bound c 5", " UI bound c 4", "line 32: column 'c' is made integer", -Infinity, 4)]
    [InlineData(" UP bound c 5", " SC bound c 4\n LO bound c 2", "line 32: column 'c' is made semi-continuous", 0, 4)]
    public void IntegersAreRefusedByNameUnlessRelaxed(string old, string changed, string cause, double lower, double upper)
    {
        AssertMalformed(Free.Replace(old, changed), cause);
        Assert.Equal(("c", lower, upper), Limits(MpsReader.Read(PathOf("bad.mps"), relaxes: true).Columns[2]));
    }

    [Theory]
    [InlineData("    MAX", " MOST", "line 3: OBJSENSE is 'MOST'")]
    [InlineData(" G above", " X above", "line 8: an entry of ROWS")]
    [InlineData(" G above", " G below", "line 8: there is a second row 'below'")]
    [InlineData("a above 1.5D1", "a beside 1", "line 14: ROWS has no row 'beside'")]
    [InlineData("a above 1.5D1", "a below 1", "line 14: column 'a' has a second entry in row 'below'")]
    [InlineData("1.5D1", "1,5", "line 14: '1,5' is not a number")]
    [InlineData("1.5D1", "NaN", "line 14: 'NaN' is not a number")]
    [InlineData("1.5D1", "1e30", "line 14: '1e30' counts as infinite")]
    [InlineData("equal 2", "equal 1e30", "line 22: row 'equal' would have to be infinite")]
    [InlineData("RANGES", "RANGE", "line 24: 'RANGE' is no section")]
    [InlineData("RANGES", "QCMATRIX", "line 24: the section QCMATRIX states more")]
    [InlineData("RANGES", "CSECTION cone 0.0 QUAD", "line 24: the section CSECTION states more")]
    [InlineData(" c spare 3", " S1 'MARKER' 'SOSORG'", "line 16: the marker SOSORG states more")]
    [InlineData("FX bound b 2", "FX bound b", "line 30: a bound of kind FX needs a value")]
    [InlineData("FX bound b 2", "XX bound b 2", "line 30: 'XX' is no kind of bound")]
    [InlineData("ENDATA", "", "line 37: the file ends without ENDATA")]
    public void AMalformedFileGetsItsLine(string old, string changed, string cause) => AssertMalformed(Free.Replace(old, changed), cause);

    [Fact]
    public void OnlyTheFirstSetIsUsed()
    {
        LinearProgram program = MpsReader.Read(Save("a.mps", Free.Replace("rhs wide 3", "other wide 3")), relaxes: false);
        Assert.Equal(("wide", -1, 0), Limits(program.Rows[3]));
        Assert.Contains(program.Warnings, warning => warning.Contains("second set of RHS"));
    }

    [Theory]
    [InlineData(Free, false)]
    [InlineData(Fixed, false)]
    [InlineData(Free, true)]
    public void AMutatedFileIsReadWholeOrRefused(string text, bool isPacked)
    {
        byte[] letters = Encoding.UTF8.GetBytes("0123456789 \t\n\0.-e*'$NELGRXaé");
        var random = new Random(text.Length);
        int read = 0;
        for (int trial = 0; trial < 1000; trial++)
        {
            List<byte> mutant = [.. isPacked ? Packed(Encoding.UTF8.GetBytes(text)) : Encoding.UTF8.GetBytes(text)];
            for (int changes = random.Next(1, 4); changes > 0; changes--)
            {
                int place = random.Next(mutant.Count);
                mutant.RemoveRange(place, Math.Min(random.Next(3), mutant.Count - place));
                mutant.InsertRange(place, Enumerable.Repeat(letters[random.Next(letters.Length)], random.Next(2)));
            }

            Exception error = Record.Exception(() =>
                new StatedProgram(MpsReader.Read(Save("a.mps", [.. mutant]), relaxes: true)).Model.Declare().Interpret());
            if (error is null) read++;
            else Assert.Matches(@"a\.mps: (line \d+: |its gzip stream)", Assert.IsType<InputException>(error).Message);
        }

        Assert.InRange(read, 1, 900);
    }

    [Fact]
    public void AGzipBombIsRefused()
    {
        string path = Save("bomb.mps.gz", Packed(new byte[70 << 20]));
        Assert.Contains("more than 64 MiB", Assert.Throws<InputException>(() => MpsReader.Read(path, relaxes: false)).Message);
    }

    private static (string, double, double) Limits(Quantity quantity) => (quantity.Name, quantity.Lower, quantity.Upper);

    private static byte[] Packed(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Optimal)) zip.Write(bytes);
        return packed.ToArray();
    }

    private void AssertMalformed(string text, string cause) =>
        AssertRefused(Save("bad.mps", text), cause, () => MpsReader.Read(PathOf("bad.mps"), relaxes: false));
}
