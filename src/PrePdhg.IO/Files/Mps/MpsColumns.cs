namespace PrePdhg.IO.Files;

/// <summary>The section COLUMNS.</summary>
internal sealed class MpsColumns(LinearProgram program, MpsRows rows, MpsDoubts doubts, bool relaxes)
{
    private readonly Dictionary<string, int> indices = [];
    private readonly HashSet<(int Row, int Column)> filled = [];
    private readonly HashSet<Quantity> marked = [];
    private bool isAmongIntegers;
    private string? last;

    /// <summary>Those between markers of integers.</summary>
    public IReadOnlySet<Quantity> Marked => marked;

    public bool Has(string name) => indices.ContainsKey(name);

    public int IndexOf(Line line, string name) =>
        indices.TryGetValue(name, out int index) ? index : throw line.Error($"there is no column {Line.Quote(name)}");

    /// <summary>A column that is new comes last, with x ≥ 0.</summary>
    public Quantity Named(string name)
    {
        if (indices.TryAdd(name, indices.Count)) program.Columns.Add(new Quantity(name) { Upper = double.PositiveInfinity });
        return program.Columns[indices[name]];
    }

    public void AddEntries(Line line, string[] fields, bool repeatsName)
    {
        if (fields is [.., var keyword, var marker] && TryMark(line, keyword, marker.Trim('\''))) return;

        if (repeatsName && last is not null) fields = [last, .. fields];
        if (fields.Length is not (3 or 5)) throw line.Error("an entry of COLUMNS is a column and one or two pairs of a row and a value");

        string name = fields[0];
        if (name != last && Has(name))
        {
            doubts.Note(line, $"returns to column {Line.Quote(name)}", "Its entries join the earlier ones; HiGHS starts another column.");
        }

        last = name;
        Quantity column = Named(name);
        if (isAmongIntegers) RequireRelaxed(line, name, "integer by an INTORG marker");
        if (isAmongIntegers) marked.Add(column);
        for (int k = 1; k < fields.Length; k += 2)
        {
            int row = rows.IndexOf(line, fields[k]);
            double value = MpsFields.Coefficient(line, fields[k + 1]);
            bool isNew = filled.Add((row, indices[name]));
            if (!isNew) throw line.Error($"column {Line.Quote(name)} has a second entry in {rows.Describe(row)}");
            if (row == MpsRows.Objective) column.Cost = value;
            else program.Entries.Add((row, indices[name], value));
        }
    }

    public void RequireRelaxed(Line line, string column, string how)
    {
        if (!relaxes) throw line.Error($"column {Line.Quote(column)} is made {how}; add --relax to solve the continuous relaxation");
    }

    private bool TryMark(Line line, string keyword, string marker)
    {
        if (keyword is not ("'MARKER'" or "MARKER")) return false;
        if (marker is "SOSORG" or "SOSEND") throw line.Error($"the marker {marker} states more than a linear program");
        if (marker is not ("INTORG" or "INTEND")) return false;

        isAmongIntegers = marker == "INTORG";
        return true;
    }
}
