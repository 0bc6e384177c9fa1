using System.Text.RegularExpressions;

namespace PrePdhg.IO.Files;

/// <summary>Works out from all of a table's numbers whether a point or a comma marks the decimals.</summary>
internal sealed partial class DecimalMark(char separator)
{
    private char proven;
    private int provenOnLine;
    private InvalidDataException? doubt;
    private bool sawComma;

    public void Observe(Cells cells, int column)
    {
        ReadOnlySpan<char> text = cells[column];
        int last = text.LastIndexOfAny('.', ',');
        if (last < 0 || (text[last] == proven && text.IndexOf(proven) == last))
        {
            return;
        }

        char mark = text[last];
        if (CouldBeThousands().IsMatch(text))
        {
            // Semicolons go with decimal commas and other separators with points; the opposite mark needs proof.
            sawComma |= mark == ',';
            if ((mark == ',') != (separator == ';'))
            {
                doubt ??= cells.Error(
                    column, $"is ambiguous: '{mark}' may mark decimals or thousands; write {text}0 or {text[..last]}{text[(last + 1)..]}");
            }

            return;
        }

        // A mark that repeats groups thousands, which proves the other one.
        char implied = text.IndexOf(mark) == last ? mark : mark == '.' ? ',' : '.';
        if (!NumberText.TryParse(text, implied, out _))
        {
            throw cells.Error(column, NumberText.Fault(text));
        }

        if (proven == default)
        {
            (proven, provenOnLine) = (implied, cells.Line.Number);
        }
        else if (proven != implied)
        {
            throw cells.Error(
                column, $"disagrees with line {provenOnLine}, where '{proven}' marks the decimals; use one decimal mark throughout");
        }
    }

    public char Decide() => proven != default ? proven : doubt is not null ? throw doubt : sawComma ? ',' : '.';

    [GeneratedRegex(@"^[+\u2212-]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex CouldBeThousands();
}
