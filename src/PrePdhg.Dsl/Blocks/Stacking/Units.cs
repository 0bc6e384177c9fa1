using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Distributed;
using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Blocks.Stacking;

/// <summary>
/// A unit for each row of K, such that its entries are all about 1 when x and Kx are counted in them. The first rows
/// are those of the identity, so their units are the columns'. Units compare only within a part.
/// </summary>
internal sealed class Units
{
    private const int LeastRounds = 16;
    private const int MostRounds = 1000;

    /// <summary>The rounds end once no logarithm changes by more than this.</summary>
    private const double Settled = 0.01;

    private Units(double[] units, Parts parts) => (OfRow, Parts) = (units, parts);

    public double[] OfRow { get; }

    public Parts Parts { get; }

    /// <summary>Geometric means, whose limit is the same however rows and columns were scaled.</summary>
    public static Units FromEntries(SparseMatrix k)
    {
        double[] logEntries = Each.Of(k.EntryCount, e => Math.Log(Math.Abs(k.Values[e])));
        var logUnits = new double[k.Rows];
        var last = new double[k.Columns];

        // Along a chain, what is left of the scaling is its mean over about as many neighbours as there were rounds, given momentum.
        // So the rounds follow its variance. Any more would let the units drift with the chance sizes of the entries.
        double rounds = Math.Clamp(2 * Variance(logEntries.AsSpan(k.Columns)), LeastRounds, MostRounds);
        for (int round = 0; round < rounds; round++)
        {
            BalanceRows(k, logEntries, logUnits);
            if (BalanceColumns(k, logEntries, logUnits, last, momentum: round / (round + 3.0)) < Settled) break;
        }

        last.CopyTo(logUnits, 0);
        BalanceRows(k, logEntries, logUnits);
        return new Units(Array.ConvertAll(logUnits, Math.Exp), Parts.Linked(k.Columns, links => LabelRows(k, links)));
    }

    /// <summary>One round of absolute sums.</summary>
    public static Units FromSums(RowSystem k, Parts parts)
    {
        var units = new double[k.Rows];
        var columnUnits = new double[k.Columns];
        units.AsSpan(k.Columns).Fill(1);
        k.ColumnSizes(units, columnUnits);
        InvertOrFill(columnUnits, k.AllReduce);
        k.RowSizes(columnUnits, units);
        units.AsSpan().Replace(0, 1);
        return new Units(units, parts);
    }

    private static void InvertOrFill(double[] sums, AllReduce allReduce)
    {
        double largest = allReduce.Largest(sums.Max()) is > 0 and var positive ? positive : 1;
        foreach (ref double sum in sums.AsSpan()) sum = 1 / (sum > 0 ? sum : largest);
    }

    private static int[] LabelRows(SparseMatrix k, Links links) => Each.Of(k.Rows, row =>
    {
        int label = Links.None;
        foreach (int column in k.ColumnsOf(row)) label = links.Join(label, column);
        return label;
    });

    private static double Variance(ReadOnlySpan<double> values)
    {
        (double sum, double squares) = (0, 0);
        foreach (double value in values) (sum, squares) = (sum + value, squares + (value * value));
        return values.IsEmpty ? 0 : (squares / values.Length) - Math.Pow(sum / values.Length, 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void BalanceRows(SparseMatrix k, double[] logEntries, double[] logUnits)
    {
        (int[] starts, int[] columns) = (k.RowStarts, k.ColumnIndices);
        for (int row = k.Columns; row < k.Rows; row++)
        {
            double sum = 0;
            for (int e = starts[row]; e < starts[row + 1]; e++) sum += logEntries[e] + logUnits[columns[e]];
            logUnits[row] = sum / Math.Max(starts[row + 1] - starts[row], 1);
        }
    }

    // Leaves the balanced logarithms in the last ones, and the units ahead of those. It gives the largest change.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double BalanceColumns(SparseMatrix k, double[] logEntries, double[] logUnits, double[] last, double momentum)
    {
        (int[] starts, int[] columns) = (k.RowStarts, k.ColumnIndices);
        var sums = new double[k.Columns];
        var counts = new int[k.Columns];
        for (int row = k.Columns; row < k.Rows; row++)
        {
            for (int e = starts[row]; e < starts[row + 1]; e++)
            {
                sums[columns[e]] += logUnits[row] - logEntries[e];
                counts[columns[e]]++;
            }
        }

        double change = 0;
        for (int column = 0; column < k.Columns; column++)
        {
            double next = sums[column] / Math.Max(counts[column], 1);
            change = Math.Max(change, Math.Abs(next - last[column]));
            logUnits[column] = next + (momentum * (next - last[column]));
            last[column] = next;
        }

        return change;
    }
}
