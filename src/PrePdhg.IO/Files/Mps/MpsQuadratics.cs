namespace PrePdhg.IO.Files;

/// <summary>The Q of ½xᵀQx in the objective. The section QUADOBJ has one of its triangles, and QMATRIX has both.</summary>
internal sealed class MpsQuadratics(LinearProgram program, MpsColumns columns)
{
    private readonly Dictionary<(int Row, int Column), (double Value, Line Line)> entries = [];

    public void Add(Line line, string section, string[] fields)
    {
        if (fields.Length is not (3 or 5))
        {
            throw line.Error($"an entry of {section} is a column and one or two pairs of a column and a value");
        }

        int row = columns.IndexOf(line, fields[0]);
        for (int k = 1; k < fields.Length; k += 2)
        {
            int column = columns.IndexOf(line, fields[k]);
            (double, Line) entry = (MpsFields.Coefficient(line, fields[k + 1]), line);
            if (!entries.TryAdd((row, column), entry))
            {
                string advice = section == "QUADOBJ" && row != column ? "; QUADOBJ takes one triangle, and QMATRIX both" : "";
                throw line.Error($"columns {Line.Quote(fields[0])} and {Line.Quote(fields[k])} have a second entry{advice}");
            }

            if (section == "QUADOBJ") entries[(column, row)] = entry;
        }
    }

    public void Settle()
    {
        foreach (((int row, int column), (double value, Line line)) in entries)
        {
            if (entries.GetValueOrDefault((column, row)).Value != value)
            {
                throw line.Error("QMATRIX lacks the same entry with its two columns swapped; it takes both triangles, and QUADOBJ one");
            }

            if (value != 0) program.Quadratic.Add((row, column, value));
        }
    }
}
