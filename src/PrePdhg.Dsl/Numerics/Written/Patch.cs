using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Numerics.Written;

/// <summary>One summand of an operator: a matrix between two diagonals, on a run of its columns.</summary>
/// <param name="Matrix">None for the identity.</param>
/// <param name="Rows">How many rows it has.</param>
/// <param name="FirstColumn">Where the run starts.</param>
internal sealed record Patch(WrittenMatrix? Matrix, int Rows, int FirstColumn)
{
    /// <summary>One for each row, or one for all.</summary>
    public double[] RowScales { get; init; } = [1];

    /// <summary>Likewise.</summary>
    public double[] ColumnScales { get; init; } = [1];

    public bool IsPlain => FirstColumn == 0 && RowScales is [1] && ColumnScales is [1];

    public double Entries => Matrix?.Entries ?? Rows;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ScaleOfRow(int row) => RowScales[RowScales.Length == 1 ? 0 : row];

    /// <summary>Whether it has the same entries in the same form.</summary>
    public bool IsSameAs(Patch other) =>
        (Rows, FirstColumn) == (other.Rows, other.FirstColumn)
        && RowScales.SequenceEqual(other.RowScales)
        && ColumnScales.SequenceEqual(other.ColumnScales)
        && (Matrix == other.Matrix || (Matrix is WrittenSparse own && other.Matrix is WrittenSparse theirs && own.IsSameAs(theirs)));

    /// <summary>The patch followed by a diagonal.</summary>
    public Patch Times(double[] weights) =>
        this with
        {
            RowScales = Each.Of(Math.Max(weights.Length, RowScales.Length), row => ScaleOfRow(row) * weights[row % weights.Length]),
        };

    /// <summary>Adds a multiple of one row to the row that is being written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteRow(int row, double factor, RowWriter target)
    {
        factor *= ScaleOfRow(row);
        if (Matrix is null)
        {
            target.Add(FirstColumn + row, factor);
        }
        else if (Matrix is WrittenDense dense)
        {
            ReadOnlySpan<double> values = dense.Row(row);
            for (int j = 0; j < values.Length; j++) target.Add(FirstColumn + j, factor * ScaleOfColumn(j) * values[j]);
        }
        else
        {
            ReadOnlySpan<int> columns = Matrix.ToSparse().ColumnsOf(row);
            ReadOnlySpan<double> values = Matrix.ToSparse().ValuesOf(row);
            for (int e = 0; e < values.Length; e++) target.Add(FirstColumn + columns[e], factor * ScaleOfColumn(columns[e]) * values[e]);
        }
    }

    /// <summary>Adds one row to a dense one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRow(int row, Span<double> target)
    {
        double factor = ScaleOfRow(row);
        target = target[FirstColumn..];
        if (Matrix is null)
        {
            target[row] += factor;
        }
        else if (Matrix is WrittenDense dense)
        {
            ReadOnlySpan<double> values = dense.Row(row);
            if (ColumnScales is [double scale]) DenseRows<double>.Add(values, factor * scale, target);
            else for (int j = 0; j < values.Length; j++) target[j] += factor * ColumnScales[j] * values[j];
        }
        else
        {
            ReadOnlySpan<int> columns = Matrix.ToSparse().ColumnsOf(row);
            ReadOnlySpan<double> values = Matrix.ToSparse().ValuesOf(row);
            for (int e = 0; e < values.Length; e++) target[columns[e]] += factor * ScaleOfColumn(columns[e]) * values[e];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ScaleOfColumn(int column) => ColumnScales[ColumnScales.Length == 1 ? 0 : column];
}
