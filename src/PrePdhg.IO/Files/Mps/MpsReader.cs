namespace PrePdhg.IO.Files;

/// <summary>
/// Reads an MPS file, plain or gzipped, section by section. It is taken as free unless only the fixed form makes sense of it.
/// </summary>
internal sealed class MpsReader
{
    /// <summary>Sections of other solvers' dialects: quadratic and conic constraints, special sets, logic, pools of cuts.</summary>
    private static readonly string[] OtherSections =
    [
        "QSECTION", "QCMATRIX", "CSECTION", "SOS", "SETS", "INDICATORS", "GENCONS", "PWLOBJ", "PWLNAM", "PWLCON",
        "USERCUTS", "LAZYCONS", "DELAYEDROWS", "MODELCUTS", "SCENARIOS", "REFROW",
    ];

    private static readonly string[] PlainSections = ["ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "QUADOBJ", "QMATRIX", "ENDATA"];

    private readonly LinearProgram program = new();
    private readonly MpsDoubts doubts = new();
    private readonly bool isFixed;
    private readonly MpsRows rows;
    private readonly MpsColumns columns;
    private readonly MpsBounds bounds;
    private readonly MpsSets sets;
    private readonly MpsQuadratics quadratics;
    private readonly HashSet<string> seen = [];
    private string section = "";
    private Line line;

    private MpsReader(bool isFixed, bool relaxes)
    {
        this.isFixed = isFixed;
        rows = new MpsRows(program, doubts);
        columns = new MpsColumns(program, rows, doubts, relaxes);
        sets = new MpsSets(doubts);
        bounds = new MpsBounds(columns, sets, doubts);
        quadratics = new MpsQuadratics(program, columns);
    }

    /// <param name="path">The file.</param>
    /// <param name="relaxes">Whether to drop integrality, in place of refusing it.</param>
    public static LinearProgram Read(string path, bool relaxes) => InputFile.Read(path, stream => Read(Gzip.Unpacked(stream), relaxes));

    private static LinearProgram Read(Stream stream, bool relaxes)
    {
        var free = new MpsReader(isFixed: false, relaxes);
        InvalidDataException? freeError = free.TryRead(stream);
        if (freeError is null && free.bounds.NewColumns == 0) return free.Finish();

        // A column that only BOUNDS names may be a piece of a name with blanks.
        var byColumns = new MpsReader(isFixed: true, relaxes);
        InvalidDataException? fixedError = byColumns.TryRead(stream);
        bool isFreeWorse = freeError is not null || byColumns.bounds.NewColumns < free.bounds.NewColumns;
        if (fixedError is null && isFreeWorse) return byColumns.Finish();
        if (freeError is null) return free.Finish();
        throw byColumns.line.Number > free.line.Number ? fixedError! : freeError;
    }

    private LinearProgram Finish()
    {
        bounds.Settle();
        quadratics.Settle();
        program.Warnings.AddRange(doubts.Warnings);
        return program;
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
            doubts.Note(line, "says to maximize, but is a comment", "Only an OBJSENSE section makes a program maximize.");
        }

        if (line.Text[0] == '*' || MpsFields.Free(line) is not { Length: > 0 } words) return;
        if (!char.IsWhiteSpace(line.Text[0]) && TryBeginSection(words)) return;
        ReadData(section is "OBJSENSE" or "OBJNAME" || !isFixed ? words : MpsFields.Fixed(line));
    }

    // Some writers of the free form start their data in the first column too.
    private bool TryBeginSection(string[] words)
    {
        string name = words[0].ToUpperInvariant() is not "OBJSENS" and var word ? word : "OBJSENSE";
        bool takesValue = name is "OBJSENSE" or "OBJNAME" || (name == "NAME" && !seen.Contains("ROWS"));
        bool mayBeEntry = words.Length > 2 && rows.Has(words[1]);
        if (OtherSections.Contains(name) && !mayBeEntry)
        {
            throw line.Error($"the section {name} states more than a linear or quadratic program");
        }

        if (!takesValue && (words.Length > 1 || !PlainSections.Contains(name))) return false;

        if (!seen.Add(name)) throw line.Error($"there is a second {name} section");
        if (seen.IsSupersetOf(["QUADOBJ", "QMATRIX"])) throw line.Error("QUADOBJ and QMATRIX both state the quadratic part");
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
                columns.AddEntries(line, fields, repeatsName: isFixed && MpsFields.RepeatsName(line));
                break;
            case "RHS" or "RANGES":
                ReadSides(fields);
                break;
            case "BOUNDS":
                bounds.Add(line, fields);
                break;
            case "QUADOBJ" or "QMATRIX":
                quadratics.Add(line, section, fields);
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

            // What is not used must be a number too.
            _ = MpsFields.Number(line, fields[k + 1]);
            if (isUsed && section == "RHS") rows.SetSide(line, row, fields[k + 1]);
            else if (isUsed) rows.SetRange(line, row, fields[k + 1]);
        }
    }
}
