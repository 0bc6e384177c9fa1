using System.Globalization;
using System.Numerics.Tensors;
using System.Text.RegularExpressions;
using PrePdhg.Cli.Running;
using PrePdhg.IO.Files;
using PrePdhg.Models;

namespace PrePdhg.Cli.Verbs;

/// <summary>
/// A program in the terms of <see cref="Problems.LinearProgram"/> or <see cref="Problems.QuadraticProgram"/>. What those need besides
/// comes after the file's own rows and columns.
/// </summary>
internal sealed partial class StatedProgram
{
    private readonly LinearProgram program;

    // The columns whose lower bound has become a row, in the order of those rows.
    private readonly List<Quantity> emptyColumns = [];

    public StatedProgram(LinearProgram program)
    {
        this.program = program;
        List<Quantity> rows = [.. program.Rows];
        List<Quantity> columns = [.. program.Columns];
        List<(int Row, int Column, double Value)> entries = [.. program.Entries];

        // No box is empty, so the solver is left to prove that such a column contradicts a row.
        foreach ((int j, Quantity column) in program.Columns.Index().Where(each => each.Item.Lower > each.Item.Upper))
        {
            emptyColumns.Add(column);
            entries.Add((rows.Count, j, 1));
            rows.Add(new Quantity("") { Lower = column.Lower, Upper = double.PositiveInfinity });
            columns[j] = new Quantity("") { Lower = double.NegativeInfinity, Upper = column.Upper, Cost = column.Cost };
        }

        // The gap is then relative to the objective that is reported.
        if (program.Constant != 0) columns.Add(new Quantity("") { Lower = 1, Upper = 1, Cost = program.Constant });
        if (rows.Count == 0) rows.Add(new Quantity(""));

        Matrix = MatrixOf(rows.Count, columns.Count, entries, factor: 1);
        Tensor<double> costs = Vector(columns, column => Sign * column.Cost);
        (Tensor<double> rowLower, Tensor<double> rowUpper) = (Vector(rows, row => row.Lower), Vector(rows, row => row.Upper));
        (Tensor<double> lower, Tensor<double> upper) = (Vector(columns, column => column.Lower), Vector(columns, column => column.Upper));
        if (program.Quadratic.Count > 0)
        {
            SparseMatrix q = MatrixOf(columns.Count, columns.Count, program.Quadratic, Sign);
            Model = new Model(
                () => Problems.QuadraticProgram(q, costs, Matrix, rowLower, rowUpper, lower, upper),
                () => Problems.QuadraticProgramSolver(q, costs, Matrix, rowLower, rowUpper, lower, upper),
                () => Problems.QuadraticProgramSolverSingle(q, costs, Matrix, rowLower, rowUpper, lower, upper));
            return;
        }

        Model = new Model(
            () => Problems.LinearProgram(costs, Matrix, rowLower, rowUpper, lower, upper),
            () => Problems.LinearProgramSolver(costs, Matrix, rowLower, rowUpper, lower, upper),
            () => Problems.LinearProgramSolverSingle(costs, Matrix, rowLower, rowUpper, lower, upper));
    }

    public SparseMatrix Matrix { get; }

    public Model Model { get; }

    private int Sign => program.Maximises ? -1 : 1;

    /// <summary>The file's columns and then its rows. A dual is how fast the file's objective grows with the bound that holds.</summary>
    public IEnumerable<(string Kind, string Name, double Value, double Dual)> Describe(double[] x, double[] z)
    {
        double[] prices = Array.ConvertAll(z, slope => 0 - (Sign * slope));
        double[] reducedCosts = [.. program.Columns.Select(column => column.Cost)];
        var activities = new double[program.Rows.Count];
        foreach ((int row, int column, double value) in program.Entries)
        {
            activities[row] += value * x[column];
            reducedCosts[column] -= value * prices[row];
        }

        foreach ((int row, int column, double value) in program.Quadratic) reducedCosts[row] += value * x[column];
        return program.Columns.Select((column, j) => ("column", column.Name, x[j], reducedCosts[j]))
            .Concat(program.Rows.Select((row, i) => ("row", row.Name, activities[i], prices[i])));
    }

    /// <summary>A message of the library, with the file's names for the entries that it mentions.</summary>
    public string WithNames(string message) => Entry().Replace(message, entry =>
    {
        int index = int.Parse(entry.Groups["index"].ValueSpan, CultureInfo.InvariantCulture);
        return (entry.Groups["row"].Success ? NameOfRow(index) : NameOf("column", program.Columns, index)) ?? entry.Value;
    });

    [GeneratedRegex(@"entry \[(?<index>\d+)\] of (?:(?<row>term 1)|f on \w+)")]
    private static partial Regex Entry();

    private static SparseMatrix MatrixOf(int rows, int columns, List<(int Row, int Column, double Value)> entries, int factor) =>
        SparseMatrix.FromTriplets(
            rows,
            columns,
            [.. entries.Select(entry => entry.Row)],
            [.. entries.Select(entry => entry.Column)],
            [.. entries.Select(entry => factor * entry.Value)]);

    private static string? NameOf(string kind, List<Quantity> all, int index) =>
        index < all.Count ? $"{kind} {Line.Quote(all[index].Name)}" : null;

    private string? NameOfRow(int index) =>
        NameOf("row", program.Rows, index) ?? NameOf("column", emptyColumns, index - program.Rows.Count);

    private static Tensor<double> Vector(List<Quantity> all, Func<Quantity, double> number) =>
        Tensors.Wrap([.. all.Select(number)], all.Count);
}
