namespace PrePdhg.IO.Files;

/// <summary>The sections COLUMNS and BOUNDS.</summary>
internal sealed class MpsColumns(LinearProgram program, MpsRows rows, bool relaxes)
{
    private readonly Dictionary<string, int> indices = [];
    private readonly HashSet<(int Row, int Column)> filled = [];
    private readonly HashSet<Quantity> withLowerBound = [];
    private readonly HashSet<Quantity> semicontinuous = [];
    private bool isAmongIntegers;

    public void AddEntries(Line line, string[] fields)
    {
        if (fields is [.., "'MARKER'" or "MARKER", var marker] && marker.Trim('\'') is ("INTORG" or "INTEND") and var word)
        {
            isAmongIntegers = word == "INTORG";
            return;
        }

        if (fields.Length is not (3 or 5)) throw line.Error("an entry of COLUMNS is a column and one or two pairs of a row and a value");
        if (isAmongIntegers) RequireRelaxed(line, fields[0], "integer by an INTORG marker");
        if (indices.TryAdd(fields[0], indices.Count)) program.Columns.Add(new Quantity(fields[0]) { Upper = double.PositiveInfinity });
        int column = indices[fields[0]];
        for (int k = 1; k < fields.Length; k += 2)
        {
            int row = rows.IndexOf(line, fields[k]);
            double value = MpsFields.Coefficient(line, fields[k + 1]);
            if (!filled.Add((row, column))) throw line.Error($"column {Line.Quote(fields[0])} has a second entry in {rows.Describe(row)}");
            if (row == MpsRows.Objective) program.Columns[column].Cost = value;
            else program.Entries.Add((row, column, value));
        }
    }

    // The name of the set may be left out, and a kind without a value may be given one.
    public void Bound(Line line, string[] fields, MpsSets sets)
    {
        if (fields.Length is < 2 or > 4) throw line.Error("an entry of BOUNDS is a kind, the name of a set, a column and a value");
        string kind = fields[0].ToUpperInvariant();
        bool needsValue = kind is "LO" or "UP" or "FX" or "LI" or "UI" or "SC";
        if (!needsValue && kind is not ("FR" or "MI" or "PL" or "BV"))
        {
            throw line.Error($"{Line.Quote(fields[0])} is no kind of bound; use LO, UP, FX, FR, MI or PL");
        }

        bool endsWithColumn = fields.Length == 3 && indices.ContainsKey(fields[2]) && !(needsValue && indices.ContainsKey(fields[1]));
        int place = fields.Length == 4 || endsWithColumn || (fields.Length == 3 && !needsValue && !indices.ContainsKey(fields[1])) ? 2 : 1;
        if (!indices.TryGetValue(fields[place], out int column)) throw line.Error($"COLUMNS has no column {Line.Quote(fields[place])}");
        if (needsValue && place == fields.Length - 1) throw line.Error($"a bound of kind {kind} needs a value");

        double value = needsValue ? MpsFields.Limit(line, fields[place + 1]) : 0;
        if (sets.IsFirst(line, "BOUNDS", place == 2 ? fields[1] : null)) Apply(line, kind, program.Columns[column], value);
    }

    private void Apply(Line line, string kind, Quantity column, double value)
    {
        if (kind is "BV" or "LI" or "UI") RequireRelaxed(line, column.Name, $"integer by a bound of kind {kind}");
        if (kind is "SC") RequireRelaxed(line, column.Name, "semi-continuous by a bound of kind SC");
        if (kind is "SC") semicontinuous.Add(column);
        if (kind is not ("UP" or "UI" or "PL" or "SC")) withLowerBound.Add(column);

        (column.Lower, column.Upper) = kind switch
        {
            "LO" or "LI" => (value, column.Upper),
            "UP" or "UI" or "SC" => (column.Lower, value),
            "FX" => (value, value),
            "FR" => (double.NegativeInfinity, double.PositiveInfinity),
            "MI" => (double.NegativeInfinity, column.Upper),
            "PL" => (column.Lower, double.PositiveInfinity),
            _ => (0, 1),
        };
        if (column.Upper < 0 && withLowerBound.Add(column))
        {
            column.Lower = double.NegativeInfinity;
            program.Warnings.Add(
                $"Line {line.Number} gives column {Line.Quote(column.Name)} a negative upper bound, so it loses its usual lower bound of 0.");
        }

        // Such a column may also be zero.
        if (semicontinuous.Contains(column)) (column.Lower, column.Upper) = (Math.Min(column.Lower, 0), Math.Max(column.Upper, 0));
        if (column.Lower == double.PositiveInfinity || column.Upper == double.NegativeInfinity)
        {
            throw line.Error($"column {Line.Quote(column.Name)} would have to be infinite");
        }
    }

    private void RequireRelaxed(Line line, string column, string how)
    {
        if (!relaxes) throw line.Error($"column {Line.Quote(column)} is made {how}; add --relax to solve the continuous relaxation");
    }
}
