using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Saddles;

/// <summary>
/// LDLᵀ of a sparse symmetric matrix whose pivots have the signs of its diagonal. The pattern of L is found once, and its values
/// a row at a time for each new diagonal.
/// </summary>
internal sealed class SparseLdl
{
    /// <summary>What a multiplication costs in a column whose rows are consecutive.</summary>
    public const double RunCost = 0.15;

    /// <summary>The same in any other column.</summary>
    private const double ScatteredCost = 0.6;

    /// <summary>A pivot under this share of its terms is their rounding, and is raised to it.</summary>
    private const double Noise = 1e-15;

    private const int ShortestRun = 12;
    private const int Root = -1;

    private readonly SparseMatrix below;
    private readonly int[] parents;
    private readonly int[] columnStarts;
    private int[] rowStarts = [];
    private int[] rowPatterns = [];
    private int[] indices = [];
    private double[] values = [];
    private double[] inversePivots = [];

    // What a factorisation works in: the row that it is at, and how far each column is filled.
    private double[] row = [];
    private int[] ends = [];

    private SparseLdl(SparseMatrix below, int[] parents, int[] counts)
    {
        this.below = below;
        this.parents = parents;
        columnStarts = new int[counts.Length + 1];
        for (int j = 0; j < counts.Length; j++)
        {
            columnStarts[j + 1] = columnStarts[j] + counts[j];
            bool isRun = counts[j] == counts.Length - j - 1;
            Cost += Costs.Line + (counts[j] * (Costs.Line + ((isRun ? RunCost : ScatteredCost) * counts[j] / 2)));
        }
    }

    /// <summary>The <see cref="Costs"/> of one factorisation.</summary>
    public double Cost { get; }

    public int Entries => columnStarts[^1];

    /// <summary>L with its pattern by columns and by rows, the matrix, and what it keeps for each row.</summary>
    public double Bytes => (16.0 * Entries) + (12.0 * below.EntryCount) + (36.0 * Order);

    private int Order => parents.Length;

    /// <summary>Counts the entries of L along the elimination tree, and gives up once they cost too much.</summary>
    /// <param name="below">The matrix below its diagonal.</param>
    /// <param name="mostCost">For one factorisation.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SparseLdl? TryPlan(SparseMatrix below, double mostCost)
    {
        var parents = new int[below.Rows];
        var counts = new int[below.Rows];
        var visitedBy = new int[below.Rows];
        double entries = 0;
        for (int row = 0; row < below.Rows; row++)
        {
            parents[row] = Root;
            visitedBy[row] = row;
            foreach (int column in below.ColumnsOf(row))
            {
                for (int j = column; visitedBy[j] != row; j = parents[j], entries++)
                {
                    if (parents[j] == Root) parents[j] = row;
                    visitedBy[j] = row;
                    counts[j]++;
                }
            }

            if (entries * Costs.Line > mostCost || entries > Array.MaxLength / 2) return null;
        }

        return new SparseLdl(below, parents, counts);
    }

    /// <summary>One with the same pattern, and values of its own.</summary>
    public SparseLdl Twin()
    {
        var twin = (SparseLdl)MemberwiseClone();
        twin.values = new double[values.Length];
        twin.inversePivots = new double[inversePivots.Length];
        twin.row = new double[row.Length];
        twin.ends = new int[ends.Length];
        return twin;
    }

    /// <param name="diagonal">That of the matrix.</param>
    /// <param name="floors">Sizes below which only rounding can take the pivots.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(double[] diagonal, double[] floors)
    {
        if (inversePivots.Length == 0) FindPattern();
        Array.Copy(columnStarts, ends, Order);
        Array.Clear(row);
        for (int k = 0; k < Order; k++)
        {
            if (k % 64 == 0) StopScope.Poll();
            for (int e = below.RowStarts[k]; e < below.RowStarts[k + 1]; e++) row[below.ColumnIndices[e]] = below.Values[e];

            double pivot = diagonal[k];
            double terms = 0;
            foreach (int j in rowPatterns.AsSpan(rowStarts[k]..rowStarts[k + 1]))
            {
                double entry = row[j];
                row[j] = 0;
                Subtract(columnStarts[j], ends[j], entry, row);
                double multiplier = values[ends[j]++] = entry * inversePivots[j];
                pivot -= multiplier * entry;
                terms += Math.Abs(multiplier * entry);
            }

            double least = Math.Max(Math.Abs(floors[k]), Noise * terms);
            inversePivots[k] = Math.CopySign(1 / Math.Max(Math.Abs(pivot), least), diagonal[k]);
        }
    }

    /// <summary>Replaces the right side with the solution.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] x)
    {
        for (int j = 0; j < Order; j++) Subtract(columnStarts[j], columnStarts[j + 1], x[j], x);
        for (int j = Order - 1; j >= 0; j--) x[j] = (x[j] * inversePivots[j]) - Dot(columnStarts[j], columnStarts[j + 1], x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsRun(int start, int end) => end - start >= ShortestRun && indices[end - 1] - indices[start] == end - start - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Subtract(int start, int end, double factor, double[] x)
    {
        ReadOnlySpan<double> column = values.AsSpan(start, end - start);
        if (IsRun(start, end))
        {
            DenseRows<double>.Add(column, -factor, x.AsSpan(indices[start]));
            return;
        }

        ReadOnlySpan<int> rows = indices.AsSpan(start, column.Length);
        for (int e = 0; e < column.Length; e++) x[rows[e]] -= factor * column[e];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Dot(int start, int end, double[] x)
    {
        ReadOnlySpan<double> column = values.AsSpan(start, end - start);
        if (IsRun(start, end)) return DenseRows<double>.Dot(column, x.AsSpan(indices[start]));

        ReadOnlySpan<int> rows = indices.AsSpan(start, column.Length);
        double sum = 0;
        for (int e = 0; e < column.Length; e++) sum += column[e] * x[rows[e]];
        return sum;
    }

    // The rows of each column come from the tree, and transposing them gives each row its columns in rising order.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindPattern()
    {
        indices = new int[Entries];
        ends = columnStarts[..Order];
        var visitedBy = new int[Order];
        for (int k = 0; k < Order; k++)
        {
            visitedBy[k] = k;
            foreach (int column in below.ColumnsOf(k))
            {
                for (int j = column; visitedBy[j] != k; j = parents[j])
                {
                    visitedBy[j] = k;
                    indices[ends[j]++] = k;
                }
            }
        }

        rowStarts = SparseAssembly.BucketStarts(indices, Order);
        rowPatterns = new int[Entries];
        ends = rowStarts[..Order];
        for (int j = 0; j < Order; j++)
        {
            foreach (int k in indices.AsSpan(columnStarts[j]..columnStarts[j + 1])) rowPatterns[ends[k]++] = j;
        }

        values = new double[Entries];
        row = new double[Order];
        inversePivots = new double[Order];
    }
}
