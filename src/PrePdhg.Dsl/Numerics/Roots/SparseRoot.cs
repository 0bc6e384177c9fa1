using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Saddles;
using PrePdhg.Numerics.Written;

namespace PrePdhg.Numerics.Roots;

/// <summary>The root of a sparse Q, in an order that keeps it sparse.</summary>
internal sealed class SparseRoot(SparseMatrix q, double[] diagonal) : SemidefiniteRoot(diagonal, OrderOf(q))
{
    private readonly List<(int Column, double Value)[]> rows = [];
    private readonly List<(int Row, double Value)>[] columns = Each.Of(q.Columns, _ => new List<(int, double)>());
    private readonly List<(int Column, double Value)> remainder = [];
    private readonly List<int> touched = [];
    private readonly double[] sums = new double[q.Columns];
    private readonly bool[] isTouched = new bool[q.Columns];

    /// <summary>
    /// If each diagonal entry outweighs the rest of its row, as in the Laplacian of a graph, a root with no fill:
    /// a row for each pair of neighbours, and one for what that leaves of each diagonal entry.
    /// </summary>
    public static SparseMatrix? OfDominant(SparseMatrix q, double[] diagonal)
    {
        var root = new RowWriter(q.Columns);
        for (int i = 0; i < q.Rows; i++)
        {
            ReadOnlySpan<int> neighbours = q.ColumnsOf(i);
            ReadOnlySpan<double> values = q.ValuesOf(i);
            double left = diagonal[i];
            for (int e = 0; e < values.Length; e++)
            {
                if (neighbours[e] != i) left -= Math.Abs(values[e]);
                if (neighbours[e] <= i || values[e] == 0) continue;

                root.Add(i, Math.Sqrt(Math.Abs(values[e])));
                root.Add(neighbours[e], Math.CopySign(Math.Sqrt(Math.Abs(values[e])), values[e]));
                root.EndRow();
            }

            double rounding = 2 * Limits.DoubleEpsilon * values.Length * diagonal[i];
            if (left < -rounding) return null;
            if (left <= rounding) continue;

            root.Add(i, Math.Sqrt(left));
            root.EndRow();
        }

        return root.ToMatrix();
    }

    /// <summary>R; none if Q is indefinite.</summary>
    public SparseMatrix? Find(double tolerance)
    {
        if (!TryFactor(tolerance)) return null;

        var root = new RowWriter(q.Columns);
        foreach ((int Column, double Value)[] row in rows)
        {
            foreach ((int column, double value) in row) root.Add(column, value);
            root.EndRow();
        }

        return root.ToMatrix();
    }

    protected override void Clear()
    {
        rows.Clear();
        foreach (List<(int, double)> column in columns) column.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override List<(int Column, double Value)> Remainder(int row)
    {
        for (int e = q.RowStarts[row]; e < q.RowStarts[row + 1]; e++) Add(q.ColumnIndices[e], q.Values[e]);
        foreach ((int earlier, double factor) in columns[row])
        {
            foreach ((int column, double value) in rows[earlier]) Add(column, -factor * value);
        }

        remainder.Clear();
        foreach (int column in touched)
        {
            remainder.Add((column, sums[column]));
            (sums[column], isTouched[column]) = (0, false);
        }

        touched.Clear();
        return remainder;
    }

    protected override void AddRow(int column, double root, List<(int Column, double Value)> remainder)
    {
        foreach ((int other, double value) in remainder) columns[other].Add((rows.Count, value / root));
        rows.Add([(column, root), .. remainder.Select(entry => (entry.Column, entry.Value / root))]);
    }

    private static int[] OrderOf(SparseMatrix q)
    {
        // An entry may be stored in one triangle and be a zero that is left out in the other.
        SparseMatrix mirror = q.Transpose();
        int[] NeighboursOf(int i) => [.. q.ColumnsOf(i).ToArray().Union(mirror.ColumnsOf(i).ToArray()).Where(j => j != i)];
        return MinimumDegree.TryOrder(Each.Of(q.Rows, NeighboursOf), leading: 0, double.PositiveInfinity)!;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int column, double value)
    {
        if (IsDone[column]) return;
        if (!isTouched[column]) touched.Add(column);
        isTouched[column] = true;
        sums[column] += value;
    }
}
