namespace PrePdhg.IO.Files;

/// <summary>Reads Matrix Market's coordinate and array forms.</summary>
internal static class MatrixMarketReader
{
    public static MatrixData Read(Stream stream)
    {
        Line banner = TextLines.Read(stream).First();
        using IEnumerator<Cells> lines = DataLines(stream).GetEnumerator();
        MatrixMarketHeader header = lines.MoveNext()
            ? MatrixMarketHeader.Parse(banner, lines.Current)
            : throw new InvalidDataException("the file is truncated: it has no size line");

        // Each number takes a digit and a blank at least.
        if (2.0 * header.CellsPerEntry * header.Entries > stream.Length)
        {
            throw lines.Current.Line.Error($"the file is truncated: {header.Entries} entries cannot fit in its {stream.Length} bytes");
        }

        IEnumerable<Cells> entries = Entries(lines, header);
        return header.IsCoordinate ? ReadTriplets(entries, header) : ReadArray(entries, header);
    }

    private static IEnumerable<Cells> DataLines(Stream stream)
    {
        var cells = new Cells(' ');
        foreach (Line line in TextLines.Read(stream))
        {
            cells.Split(line);
            if (cells.Count > 0 && cells[0] is not ['%', ..])
            {
                yield return cells;
            }
        }
    }

    private static IEnumerable<Cells> Entries(IEnumerator<Cells> lines, MatrixMarketHeader header)
    {
        for (long entry = 0; entry < header.Entries; entry++)
        {
            Cells cells = lines.MoveNext()
                ? lines.Current
                : throw new InvalidDataException($"the file is truncated: it has {entry} of the {header.Entries} entries that it promises");
            yield return cells.Count == header.CellsPerEntry
                ? cells
                : throw cells.Line.Error(
                    $"{Line.Quote(cells.Line.Text)} has {cells.Count} numbers, and an entry has {header.CellsPerEntry}");
        }

        if (lines.MoveNext())
        {
            throw lines.Current.Line.Error($"there are more than the {header.Entries} entries that the size line promises");
        }
    }

    private static MatrixData ReadArray(IEnumerable<Cells> entries, MatrixMarketHeader header)
    {
        double[] values = Allocation.Zeros<double>((double)header.Rows * header.Columns);

        // Entries run down the columns, from the diagonal if symmetric and from below it if skew-symmetric.
        int FirstRow(int column) => header.Mirror == 0 ? 0 : header.Mirror == 1 ? column : column + 1;
        (int row, int column) = (FirstRow(0), 0);
        foreach (Cells cells in entries)
        {
            double value = Value(cells, 0);
            values[row * header.Columns + column] = value;
            if (header.Mirror != 0)
            {
                values[column * header.Columns + row] = header.Mirror * value;
            }

            if (++row == header.Rows)
            {
                row = FirstRow(++column);
            }
        }

        return new MatrixData(new NumericArray(values, [header.Rows, header.Columns], SampleFormat.Double, IsColour: false));
    }

    private static MatrixData ReadTriplets(IEnumerable<Cells> entries, MatrixMarketHeader header)
    {
        Allocation.Require(header.Entries, 2 * sizeof(int) + sizeof(double));
        var matrix =
            new MatrixData(header.Rows, header.Columns, new int[header.Entries], new int[header.Entries], new double[header.Entries]);
        int count = 0;
        foreach (Cells cells in entries)
        {
            int row = matrix.RowIndices[count] = (int)MatrixMarketHeader.Integer(cells, 0, 1, header.Rows) - 1;
            int column = matrix.ColumnIndices[count] = (int)MatrixMarketHeader.Integer(cells, 1, 1, header.Columns) - 1;
            double value = matrix.Values[count++] = header.IsPattern ? 1 : Value(cells, 2);
            if (header.Mirror == -1 && row == column && value != 0)
            {
                throw cells.Line.Error("the diagonal of a skew-symmetric matrix must be zero");
            }
        }

        return header.Mirror == 0 ? matrix : WithMirrorImage(matrix, header.Mirror);
    }

    private static MatrixData WithMirrorImage(MatrixData half, int mirror)
    {
        (_, _, int[] rows, int[] columns, double[] values) = half;
        IEnumerable<int> offDiagonal = Enumerable.Range(0, values.Length).Where(entry => rows[entry] != columns[entry]);
        RequireOneOfEachPair(offDiagonal.Select(entry => (rows[entry], columns[entry])));
        long total = values.Length + offDiagonal.LongCount();
        Allocation.Require(total, 2 * sizeof(int) + sizeof(double));
        MatrixData whole = half with { RowIndices = new int[total], ColumnIndices = new int[total], Values = new double[total] };
        rows.CopyTo(whole.RowIndices, 0);
        columns.CopyTo(whole.ColumnIndices, 0);
        values.CopyTo(whole.Values, 0);
        int next = values.Length;
        foreach (int entry in offDiagonal)
        {
            (whole.RowIndices[next], whole.ColumnIndices[next], whole.Values[next]) = (columns[entry], rows[entry], mirror * values[entry]);
            next++;
        }

        return whole;
    }

    // Mirroring a file that lists both halves would double its entries.
    private static void RequireOneOfEachPair(IEnumerable<(int Row, int Column)> positions)
    {
        if (!positions.Any(position => position.Row > position.Column))
        {
            return;
        }

        HashSet<(int, int)> upper = [.. positions.Where(position => position.Row < position.Column)];
        foreach ((int row, int column) in positions.Where(position => upper.Contains((position.Column, position.Row))))
        {
            throw new InvalidDataException(
                $"entry ({row + 1}, {column + 1}) is listed on both sides of the diagonal; list one half, or call the matrix 'general'");
        }
    }

    private static double Value(Cells cells, int column) =>
        !cells[column].Contains(',') && NumberText.TryParse(cells[column], '.', out double value) && double.IsFinite(value)
            ? value
            : throw cells.Error(column, NumberText.Fault(cells[column]));
}
