using System.Text.RegularExpressions;

namespace PrePdhg.IO.Files;

/// <summary>The character between a table's cells, where a space stands for any run of blanks.</summary>
internal sealed partial record TableSeparator(char Character, bool IsDeclared)
{
    private const int LinesExamined = 200;

    public static TableSeparator Detect(IEnumerable<Line> lines)
    {
        HashSet<char> found = [];
        string last = "";
        foreach (Line line in lines.Take(LinesExamined))
        {
            if (Declaration().Match(line.Text) is { Success: true } declared)
            {
                return new TableSeparator(declared.Groups[1].Value[0], IsDeclared: true);
            }

            // Titles have punctuation of their own, so only rows of numbers count, and the start of a long one is enough.
            string text = line.Text[..Math.Min(line.Text.Length, 1000)];
            last = text;
            if (!Word().IsMatch(text) && text.Any(char.IsAsciiDigit))
            {
                found.UnionWith(PaddedComma().Replace(QuotedCell().Replace(text, "0").Trim(), ","));
            }
        }

        // Where every row starts with its name, what follows the last one's is all there is to go by.
        if (found.Count == 0) found.UnionWith(PaddedComma().Replace(Name().Replace(QuotedCell().Replace(last, "0").Trim(), "0"), ","));

        // A comma beside one of the first three is a decimal or thousands mark.
        return new TableSeparator(";\t|, ".FirstOrDefault(found.Contains, ','), IsDeclared: false);
    }

    public static bool IsDeclaration(string text) => Declaration().IsMatch(text);

    [GeneratedRegex("""^ *"?sep=([^"0-9.+-])"?[,;\s]*$""", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"(?<![0-9.,])\p{L}")]
    private static partial Regex Word();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex QuotedCell();

    [GeneratedRegex(@",\s+")]
    private static partial Regex PaddedComma();

    [GeneratedRegex(@"^[^;\t|,]*\p{L}[^;\t|, ]*")]
    private static partial Regex Name();
}
