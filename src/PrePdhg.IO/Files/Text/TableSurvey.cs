using System.Globalization;
using System.Text.RegularExpressions;

namespace PrePdhg.IO.Files;

/// <summary>A first pass over a table, which finds where its numbers lie and refuses a layout that can be read in two ways.</summary>
internal sealed partial class TableSurvey(TableSeparator separator, bool mayStartWithHeader)
{
    private readonly DecimalMark decimalMark = new(separator.Character);
    private readonly List<(Line Line, int Indent, int Count, InvalidDataException? Mixed)> headings = [];
    private bool couldBeDecimalCommas = separator is { Character: ',', IsDeclared: false };
    private Line firstRow;
    private Line? suspectedDecimalComma;
    private Line? suspectedHeader;
    private InvalidDataException? ragged;
    private bool hasFractions;

    public int FirstLine => firstRow.Number;

    public int FirstColumn { get; private set; }

    public int EndColumn { get; private set; }

    public long Rows { get; private set; }

    public void Observe(Cells cells)
    {
        if (Rows == 0 && !Begin(cells))
        {
            return;
        }

        Rows++;
        WatchForDecimalCommas(cells);
        hasFractions = hasFractions || cells.Line.Text.Contains('.') || (separator.Character != ',' && cells.Line.Text.Contains(','));
        if (cells.Indent < FirstColumn)
        {
            ragged ??= firstRow.Error(
                $"column {cells.Indent + 1} is empty here but not on line {cells.Line.Number}; fill in a number, or give --header yes if this is a header");
            return;
        }

        if (cells.Count != EndColumn)
        {
            ragged ??= cells.Line.Error(
                $"{Line.Quote(cells.Line.Text)} ends in column {cells.Count}, and line {FirstLine} in column {EndColumn}; complete the shorter row or delete it");
            return;
        }

        for (int column = FirstColumn; column < EndColumn; column++)
        {
            decimalMark.Observe(cells, column);
        }
    }

    /// <summary>Throws what the whole table shows to be wrong, or returns its decimal mark.</summary>
    public char Finish()
    {
        // A heading with numbers in it that is as wide as the data is more likely a row with a mistake or a label.
        if (headings.Find(heading => heading.Mixed is not null && (Rows == 0 || heading.Count == EndColumn)).Mixed is { } mixed)
        {
            throw mixed;
        }

        if (Rows == 0)
        {
            throw new InvalidDataException("the file has no row of numbers");
        }

        if (couldBeDecimalCommas && suspectedDecimalComma is { } line && headings is not [.., { Count: 2 }])
        {
            throw line.Error(
                $"{Line.Quote(line.Text)} is ambiguous: add a first line 'sep=;' for one number with a decimal comma, or 'sep=,' for two numbers");
        }

        if (headings is [.., var header] && header.Count == EndColumn && header.Indent == FirstColumn + 1)
        {
            throw header.Line.Error(
                "the first column has no heading, so it may hold row numbers; --index yes leaves it out, and --index no keeps it");
        }

        if (suspectedHeader is { } numbered && hasFractions && headings.Count == 0 && mayStartWithHeader)
        {
            throw numbered.Error(
                $"{Line.Quote(numbered.Text)} is ambiguous: give --header yes if it numbers the columns, or --header no if it is data");
        }

        return ragged is null ? decimalMark.Decide() : throw ragged;
    }

    /// <summary>Takes the line as the first row of numbers, or else notes it as a title or header.</summary>
    private bool Begin(Cells cells)
    {
        int[] columns = [.. Enumerable.Range(cells.Indent, cells.Count - cells.Indent)];
        int values = columns.Count(column => NumberText.IsMeantAsValue(cells[column]));
        int label = columns.FirstOrDefault(column => !cells[column].IsEmpty && !NumberText.IsMeantAsValue(cells[column]), -1);
        if (label >= 0)
        {
            InvalidDataException? mixed = values > 0 || (columns.Length == 1 && SeparateDecimal().IsMatch(cells[label]))
                ? cells.Error(
                    label, "is text among numbers; correct it, or give --header yes for a header row or --index yes for a column of labels")
                : null;

            // A title, of any width, starts with a word and is mostly words.
            if (mixed is not null && (label > cells.Indent || 2 * values > columns.Length))
            {
                throw mixed;
            }

            headings.Add((cells.Line, cells.Indent, cells.Count, mixed));
            return false;
        }

        firstRow = cells.Line;
        FirstColumn = cells.Indent;
        EndColumn = cells.Count;
        if (headings is [.., var header] && header.Count == EndColumn && header.Indent < FirstColumn)
        {
            FirstColumn = header.Indent;
        }

        // pandas heads unnamed columns with 0, 1, 2 and so on.
        if (columns.Length >= 3
            && columns.All(column => cells[column].SequenceEqual((column - cells.Indent).ToString(CultureInfo.InvariantCulture))))
        {
            suspectedHeader = cells.Line;
        }

        return true;
    }

    // One column with decimal commas has no separator to give it away, and looks like two columns of integers.
    private void WatchForDecimalCommas(Cells cells)
    {
        couldBeDecimalCommas = couldBeDecimalCommas && DecimalCommaNumber().IsMatch(cells.Line.Text);
        if (couldBeDecimalCommas
            && (cells.Count == 2 ? headings.Count > 0 || EndColumn == 1 || UnlikeIntegers().IsMatch(cells.Line.Text) : EndColumn == 2))
        {
            suspectedDecimalComma ??= cells.Count == 2 ? cells.Line : firstRow;
        }
    }

    [GeneratedRegex(@"^\s*[+-]?[0-9]+(,[0-9]+)?([eE][+-]?[0-9]+)?\s*$")]
    private static partial Regex DecimalCommaNumber();

    [GeneratedRegex(@"(?<![\w.,])[0-9]+[.,][0-9]+(?![\w.,])")]
    private static partial Regex SeparateDecimal();

    [GeneratedRegex(@"-0,|,0[0-9]|,[0-9]{5}|,[0-9]+[eE]")]
    private static partial Regex UnlikeIntegers();
}
