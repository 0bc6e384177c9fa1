using PrePdhg.Distributed;
using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Blocks.Stacking;

/// <summary>
/// A unit for each row of K, such that its entries are all about 1 when x and Kx are counted in them. The first rows
/// are those of the identity, so their units are the columns'. Units compare only within a part.
/// </summary>
internal sealed class Units
{
    private const int MostRounds = 40;

    private Units(double[] units, Parts parts) => (OfRow, Parts) = (units, parts);

    public double[] OfRow { get; }

    public Parts Parts { get; }

    /// <summary>Geometric means, whose limit is the same however rows and columns were scaled.</summary>
    public static Units FromEntries(SparseMatrix k)
    {
        double[] logEntries = [.. k.Values.Take(k.EntryCount).Select(entry => Math.Log(Math.Abs(entry)))];
        var logUnits = new double[k.Rows];
        for (int round = 0; round < MostRounds; round++)
        {
            if (Balance(k, logEntries, logUnits) < 0.05) break;
        }

        int[] LabelRows(Links links) =>
            [.. Enumerable.Range(0, k.Rows).Select(row => k.ColumnsOf(row).ToArray().Aggregate(Links.None, links.Join))];
        return new Units(Array.ConvertAll(logUnits, Math.Exp), Parts.Linked(k.Columns, LabelRows));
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

    // Gives the largest change of a column's logarithm.
    private static double Balance(SparseMatrix k, double[] logEntries, double[] logUnits)
    {
        var sums = new double[k.Columns];
        var counts = new int[k.Columns];
        for (int row = k.Columns; row < k.Rows; row++)
        {
            int first = k.RowStarts[row];
            int stop = k.RowStarts[row + 1];
            double sum = 0;
            for (int e = first; e < stop; e++) sum += logEntries[e] + logUnits[k.ColumnIndices[e]];
            logUnits[row] = sum / Math.Max(stop - first, 1);
            for (int e = first; e < stop; e++)
            {
                sums[k.ColumnIndices[e]] += logUnits[row] - logEntries[e];
                counts[k.ColumnIndices[e]]++;
            }
        }

        double change = 0;
        for (int column = 0; column < k.Columns; column++)
        {
            double next = sums[column] / Math.Max(counts[column], 1);
            change = Math.Max(change, Math.Abs(next - logUnits[column]));
            logUnits[column] = next;
        }

        return change;
    }
}
