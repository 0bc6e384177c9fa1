namespace PrePdhg.IO.Files;

/// <summary>
/// Reads an MPS file, plain or gzipped, section by section. It is taken as free unless only the fixed form makes sense of it.
/// </summary>
internal sealed class MpsReader
{
    private readonly LinearProgram program = new();
    private readonly Func<Line, string[]> split;
    private readonly MpsRows rows;
    private readonly MpsColumns columns;
    private readonly MpsSets sets;
    private readonly HashSet<string> seen = [];
    private string section = "";
    private Line line;

    private MpsReader(Func<Line, string[]> split, bool relaxes)
    {
        this.split = split;
        rows = new MpsRows(program);
        columns = new MpsColumns(program, rows, relaxes);
        sets = new MpsSets(program.Warnings);
    }

    /// <param name="path">The file.</param>
    /// <param name="relaxes">Whether to drop integrality, in place of refusing it.</param>
    public static LinearProgram Read(string path, bool relaxes) => InputFile.Read(path, stream => Read(Gzip.Unpacked(stream), relaxes));

    private static LinearProgram Read(Stream stream, bool relaxes)
    {
        var free = new MpsReader(MpsFields.Free, relaxes);
        if (free.TryRead(stream) is not { } freeError) return free.program;
        var byColumns = new MpsReader(MpsFields.Fixed, relaxes);
        if (byColumns.TryRead(stream) is not { } fixedError) return byColumns.program;
        throw byColumns.line.Number > free.line.Number ? fixedError : freeError;
    }

    private InvalidDataException? TryRead(Stream stream)
    {
        try
        {
            foreach (Line next in TextLines.Read(stream))
            {
                line = next;
                ReadLine();
                if (section == "ENDATA") return program.Columns.Count > 0 ? null : line.Error("the program has no columns");
            }

            return new Line(line.Number + 1, "").Error("the file ends without ENDATA, so it may be cut short");
        }
        catch (InvalidDataException error)
        {
            return error;
        }
    }

    private void ReadLine()
    {
        if (line.Text.StartsWith("*SENSE:Max", StringComparison.OrdinalIgnoreCase))
        {
            program.Warnings.Add(
                $"Line {line.Number} says to maximize, but is a comment. Only an OBJSENSE section makes a program maximize.");
        }

        if (line.Text[0] == '*' || MpsFields.Free(line) is not { Length: > 0 } words) return;
        if (!char.IsWhiteSpace(line.Text[0]) && TryBeginSection(words)) return;
        ReadData(section is "OBJSENSE" or "OBJNAME" ? words : split(line));
    }

    // Some writers of the free form start their data in the first column too.
    private bool TryBeginSection(string[] words)
    {
        string name = words[0].ToUpperInvariant();
        bool takesValue = name is "OBJSENSE" or "OBJNAME" || (name == "NAME" && seen.Count == 0);
        bool isRefused = name is "QUADOBJ" or "QMATRIX" or "QSECTION" or "QCMATRIX" or "CSECTION" or "SOS" or "SETS" or "INDICATORS" or "GENCONS" or "PWLOBJ";
        if (isRefused && words.Length <= 2) throw line.Error($"the section {name} states more than a linear program");
        if (!takesValue && (words.Length > 1 || name is not ("ROWS" or "COLUMNS" or "RHS" or "RANGES" or "BOUNDS" or "ENDATA")))
        {
            return false;
        }

        if (!seen.Add(name)) throw line.Error($"there is a second {name} section");
        if (name == "COLUMNS") rows.RequireObjective(line);
        section = name;
        if (name != "NAME" && words.Length > 1) ReadData(words[1..]);
        return true;
    }

    private void ReadData(string[] fields)
    {
        if (fields.Length == 1 && section is not ("OBJSENSE" or "OBJNAME"))
        {
            throw line.Error($"{Line.Quote(fields[0])} is no section of an MPS file, and too little for an entry");
        }

        switch (section)
        {
            case "OBJSENSE":
                program.Maximises = Maximises(fields);
                break;
            case "OBJNAME" when !seen.Contains("ROWS"):
                rows.ObjectiveName = string.Join(' ', fields);
                break;
            case "ROWS":
                rows.Add(line, fields);
                break;
            case "COLUMNS":
                columns.AddEntries(line, fields);
                break;
            case "RHS" or "RANGES":
                ReadSides(fields);
                break;
            case "BOUNDS":
                columns.Bound(line, fields, sets);
                break;
            default:
                throw line.Error(section == "OBJNAME"
                    ? "OBJNAME must come before ROWS"
                    : $"{Line.Quote(line.Text.Trim())} lies outside any section; MPS starts with NAME or ROWS");
        }
    }

    private bool Maximises(string[] fields) => string.Join(' ', fields).ToUpperInvariant() switch
    {
        "MAX" or "MAXIMIZE" or "MAXIMISE" => true,
        "MIN" or "MINIMIZE" or "MINIMISE" => false,
        var other => throw line.Error($"OBJSENSE is {Line.Quote(other)}; it must be MAX or MIN"),
    };

    // The name of the set may be left out.
    private void ReadSides(string[] fields)
    {
        if (fields.Length is < 2 or > 5)
        {
            throw line.Error($"an entry of {section} is the name of a set and one or two pairs of a row and a value");
        }

        int first = fields.Length % 2;
        bool isUsed = sets.IsFirst(line, section, first == 1 ? fields[0] : null);
        for (int k = first; k < fields.Length; k += 2)
        {
            int row = rows.IndexOf(line, fields[k]);
            double value = MpsFields.Limit(line, fields[k + 1]);
            if (isUsed && section == "RHS") rows.SetSide(line, row, value);
            else if (isUsed) rows.SetRange(line, row, value);
        }
    }
}
