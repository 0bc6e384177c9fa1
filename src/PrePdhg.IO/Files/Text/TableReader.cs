namespace PrePdhg.IO.Files;

/// <summary>Reads CSV and its relatives in two passes, so that the values are allocated once and the text is never held.</summary>
internal static class TableReader
{
    public static NumericArray Read(Stream stream, LoadOptions options)
    {
        TableSeparator separator = TableSeparator.Detect(TextLines.Read(stream));
        var frame = new TableFrame(Rows(stream, separator), options);
        var survey = new TableSurvey(separator with { IsDeclared = separator.IsDeclared || frame.HasIndex }, frame.MayStartWithHeader);
        foreach (Cells cells in Inside(frame, Rows(stream, separator)))
        {
            survey.Observe(cells);
        }

        char decimalMark = survey.Finish();
        int columns = survey.EndColumn - survey.FirstColumn;
        double[] values = Allocation.Zeros<double>((double)survey.Rows * columns);
        int filled = 0;
        foreach (Cells cells in Inside(frame, Rows(stream, separator)).Where(cells => cells.Line.Number >= survey.FirstLine))
        {
            if (cells.Count != survey.EndColumn || filled == values.Length)
            {
                throw Changed();
            }

            for (int column = survey.FirstColumn; column < survey.EndColumn; column++)
            {
                values[filled++] = NumberText.TryParse(cells[column], decimalMark, out double value) && double.IsFinite(value)
                    ? value
                    : throw cells.Error(column, NumberText.Fault(cells[column]));
            }
        }

        if (filled != values.Length) throw Changed();
        return new NumericArray(values, [(int)survey.Rows, columns], SampleFormat.Double, IsColour: false)
        {
            Warnings = [.. frame.Warnings],
            Doubt = frame.Doubt,
        };
    }

    private static InvalidDataException Changed() => new("the file changed while it was being read");

    private static IEnumerable<Cells> Inside(TableFrame frame, IEnumerable<Cells> rows)
    {
        foreach (Cells cells in rows.Where(cells => cells.Line.Number > frame.LastLineSkipped))
        {
            if (frame.HasIndex) cells.BlankFirst();
            yield return cells;
        }
    }

    private static IEnumerable<Cells> Rows(Stream stream, TableSeparator separator)
    {
        var cells = new Cells(separator.Character);
        foreach (Line line in TextLines.Read(stream))
        {
            // This is how pandas writes a missing value in a single column.
            if (line.Text == "\"\"")
            {
                throw line.Error("the cell is empty; fill in a number");
            }

            cells.Split(line);
            if (cells.Count > 0 && !IsComment(cells) && !TableSeparator.IsDeclaration(line.Text))
            {
                yield return cells;
            }
        }
    }

    // A spreadsheet's errors, such as #N/A and #DIV/0!, start as comments do.
    private static bool IsComment(Cells cells) => cells[0] is ['#' or '%', ..] && !NumberText.IsMissing(cells[0]);
}
