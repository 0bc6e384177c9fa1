using PrePdhg.Numerics;
using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Driver.Auditing.Stacking;

/// <summary>
/// A unit for each row of K, such that its entries are all about 1 when x and Kx are counted in them. The first rows
/// are those of the identity, so their units are the columns'. Units compare only within a part.
/// </summary>
internal sealed class Units
{
    private const int MostRounds = 40;

    private readonly Magnitudes magnitudes = new();
    private readonly int[] partOfRow;
    private readonly int[] rowsByPart;
    private readonly int[] partStarts;

    private Units(double[] units, int columns, Func<Links, int[]> labelRows)
    {
        OfRow = units;
        var links = new Links(columns);
        partOfRow = labelRows(links);
        Parts = links.Number(partOfRow);

        partStarts = new int[Parts + 1];
        foreach (int part in partOfRow) partStarts[part + 1]++;
        magnitudes.Reserve(partStarts.Max());
        for (int part = 0; part < Parts; part++) partStarts[part + 1] += partStarts[part];
        int[] next = [.. partStarts];
        rowsByPart = new int[partOfRow.Length];
        for (int row = 0; row < partOfRow.Length; row++) rowsByPart[next[partOfRow[row]]++] = row;
    }

    public double[] OfRow { get; }

    /// <summary>How many parts there are. Rows that no chain of entries links lie in different ones.</summary>
    public int Parts { get; }

    public int PartOf(int row) => partOfRow[row];

    /// <summary>For each part, the median size of its rows' values that are not zero; zero if it has none.</summary>
    /// <param name="value">Of each row.</param>
    /// <param name="leastShare">Values under this share of the part's largest are left out too.</param>
    public double[] Medians(Func<int, double> value, double leastShare = 0)
    {
        var medians = new double[Parts];
        for (int part = 0; part < Parts; part++)
        {
            magnitudes.Clear();
            for (int k = partStarts[part]; k < partStarts[part + 1]; k++) magnitudes.Add(value(rowsByPart[k]));
            medians[part] = magnitudes.Median(leastShare * magnitudes.Largest);
        }

        return medians;
    }

    /// <summary>Geometric means, whose limit is the same however rows and columns were scaled.</summary>
    public static Units FromEntries(SparseMatrix k)
    {
        double[] logEntries = [.. k.Values.Take(k.EntryCount).Select(entry => Math.Log(Math.Abs(entry)))];
        var logUnits = new double[k.Rows];
        for (int round = 0; round < MostRounds; round++)
        {
            if (Balance(k, logEntries, logUnits) < 0.05) break;
        }

        int[] LabelRows(Links links) => [.. Enumerable.Range(0, k.Rows).Select(row => k.ColumnsOf(row).ToArray().Aggregate(Links.None, links.Join))];
        return new Units(Array.ConvertAll(logUnits, Math.Exp), k.Columns, LabelRows);
    }

    /// <summary>One round of absolute sums.</summary>
    public static Units FromSums(RowSystem k, Func<Links, int[]> labelRows)
    {
        var units = new double[k.Rows];
        var columnUnits = new double[k.Columns];
        units.AsSpan(k.Columns).Fill(1);
        k.ColumnSizes(units, columnUnits);
        InvertOrFill(columnUnits);
        k.RowSizes(columnUnits, units);
        units.AsSpan().Replace(0, 1);
        return new Units(units, k.Columns, labelRows);
    }

    private static void InvertOrFill(double[] sums)
    {
        double largest = sums.Max() is > 0 and var positive ? positive : 1;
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
