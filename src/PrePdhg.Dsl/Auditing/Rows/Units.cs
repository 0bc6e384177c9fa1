using PrePdhg.Algebra;

namespace PrePdhg.Auditing;

/// <summary>
/// A unit for each row of K, such that its entries are all about 1 when x and Kx are counted in them. The first rows
/// are those of the identity, so their units are the columns'. Units compare only within a part.
/// </summary>
/// <param name="OfRow">The units.</param>
/// <param name="PartOfRow">Rows that no chain of entries links lie in different parts. Empty where all are taken as linked.</param>
/// <param name="Parts">How many parts there are.</param>
internal sealed record Units(double[] OfRow, int[] PartOfRow, int Parts)
{
    private const int MostRounds = 40;

    private readonly Magnitudes magnitudes = new();
    private readonly ILookup<int, int> rowsOfPart = Enumerable.Range(0, PartOfRow.Length).ToLookup(row => PartOfRow[row]);

    public int PartOf(int row) => PartOfRow.Length == 0 ? 0 : PartOfRow[row];

    /// <summary>For each part, the median size of its rows' values that are not zero; zero if it has none.</summary>
    /// <param name="value">Of each row.</param>
    /// <param name="leastShare">Values under this share of the part's largest are left out too.</param>
    public double[] Medians(Func<int, double> value, double leastShare = 0)
    {
        var medians = new double[Parts];
        for (int part = 0; part < Parts; part++)
        {
            magnitudes.Clear();
            if (PartOfRow.Length == 0)
            {
                for (int row = 0; row < OfRow.Length; row++) magnitudes.Add(value(row));
            }

            foreach (int row in rowsOfPart[part]) magnitudes.Add(value(row));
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

        (int[] partOfRow, int parts) = PartsOf(k);
        return new Units(Array.ConvertAll(logUnits, Math.Exp), partOfRow, parts);
    }

    /// <summary>One round of absolute sums.</summary>
    public static Units FromSums(RowSystem k)
    {
        var units = new double[k.Rows];
        var columnUnits = new double[k.Columns];
        units.AsSpan(k.Columns).Fill(1);
        k.ColumnSizes(units, columnUnits);
        InvertOrFill(columnUnits);
        k.RowSizes(columnUnits, units);
        units.AsSpan().Replace(0, 1);
        return new Units(units, [], 1);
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

    private static (int[] PartOfRow, int Parts) PartsOf(SparseMatrix k)
    {
        int[] parents = [.. Enumerable.Range(0, k.Rows)];
        int Root(int row)
        {
            while (parents[row] != row) row = parents[row] = parents[parents[row]];
            return row;
        }

        for (int row = k.Columns; row < k.Rows; row++)
        {
            foreach (int column in k.ColumnsOf(row)) parents[Root(row)] = Root(column);
        }

        var numbers = new Dictionary<int, int>();
        var partOfRow = new int[k.Rows];
        for (int row = 0; row < k.Rows; row++)
        {
            numbers.TryAdd(Root(row), numbers.Count);
            partOfRow[row] = numbers[Root(row)];
        }

        return (partOfRow, numbers.Count);
    }
}
