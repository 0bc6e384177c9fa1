namespace PrePdhg.Verdicts.Tests;

internal readonly record struct Cell(int Column, double Value);

/// <summary>A matrix by the entries of its rows, with plain products that share nothing with the library.</summary>
internal sealed record PlainMatrix(int Columns, Cell[][] Rows)
{
    public int Height => Rows.Length;

    public static Cell[] RowOf(IEnumerable<double> dense) =>
        [.. dense.Select((value, j) => new Cell(j, value)).Where(cell => cell.Value != 0)];

    public static Cell[] Merged(IEnumerable<Cell> cells) =>
        [.. cells.GroupBy(cell => cell.Column, (j, same) => new Cell(j, same.Sum(cell => cell.Value))).OrderBy(cell => cell.Column)];

    public double[] Times(double[] x) => Array.ConvertAll(Rows, row => row.Sum(cell => cell.Value * x[cell.Column]));

    /// <summary>|A||x|.</summary>
    public double[] Sizes(double[] x) => Array.ConvertAll(Rows, row => row.Sum(cell => Math.Abs(cell.Value * x[cell.Column])));

    public double[] TransposeTimes(double[] z)
    {
        var sums = new double[Columns];
        foreach ((int i, Cell[] row) in Rows.Index())
        {
            foreach ((int j, double value) in row) sums[j] += value * z[i];
        }

        return sums;
    }

    public PlainMatrix With(Func<Cell[], int, IEnumerable<Cell>> change) =>
        this with { Rows = [.. Rows.Select((row, i) => change(row, i).ToArray())] };

    public PlainMatrix Scaled(Func<double, int, int, double> change) =>
        With((row, i) => row.Select(cell => cell with { Value = change(cell.Value, i, cell.Column) }));

    public PlainMatrix Above(params Cell[][] more) => this with { Rows = [.. Rows, .. more] };

    /// <summary>Two copies along the diagonal.</summary>
    public PlainMatrix Doubled() =>
        new(2 * Columns, [.. Rows, .. With((row, _) => row.Select(cell => cell with { Column = cell.Column + Columns })).Rows]);

    public Tensor<double> ToDense()
    {
        var entries = new double[Height * Columns];
        foreach ((int i, Cell[] row) in Rows.Index())
        {
            foreach ((int j, double value) in row) entries[(i * Columns) + j] = value;
        }

        return Height == 0 ? null : Tensor.Create(entries, [Height, Columns]);
    }

    public SparseMatrix ToSparse() => SparseMatrix.FromTriplets(
        Height,
        Columns,
        [.. Rows.SelectMany((row, i) => row.Select(_ => i))],
        [.. Rows.SelectMany(row => row.Select(cell => cell.Column))],
        [.. Rows.SelectMany(row => row.Select(cell => cell.Value))]);
}
