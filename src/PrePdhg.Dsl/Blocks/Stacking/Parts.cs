using PrePdhg.Numerics;
using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Blocks.Stacking;

/// <summary>The sets of rows that chains of entries link. Sizes compare only within one.</summary>
internal sealed class Parts
{
    private readonly Magnitudes magnitudes = new();
    private readonly SharedParts? shared;
    private readonly int[] partOfRow;
    private readonly int[] rowsByPart;
    private readonly int[] starts;

    /// <param name="partOfRow">The number of each row's part.</param>
    /// <param name="count">How many there are.</param>
    /// <param name="shared">Those that other ranks have rows of too.</param>
    public Parts(int[] partOfRow, int count, SharedParts? shared = null)
    {
        (this.partOfRow, Count, this.shared) = (partOfRow, count, shared);
        starts = new int[count + 1];
        foreach (int part in partOfRow) starts[part + 1] += IsShared(part) ? 0 : 1;
        magnitudes.Reserve(starts.Max());
        for (int part = 0; part < count; part++) starts[part + 1] += starts[part];

        int[] next = [.. starts];
        rowsByPart = new int[starts[count]];
        for (int row = 0; row < partOfRow.Length; row++)
        {
            if (!IsShared(partOfRow[row])) rowsByPart[next[partOfRow[row]]++] = row;
        }
    }

    public int Count { get; }

    /// <param name="columns">How many there are.</param>
    /// <param name="labelRows">Gives each row the label of its columns, and links those.</param>
    public static Parts Linked(int columns, Func<Links, int[]> labelRows)
    {
        var links = new Links(columns);
        int[] labels = labelRows(links);
        return new Parts(labels, links.Number(labels));
    }

    public int Of(int row) => partOfRow[row];

    /// <summary>For each part, the median size of its rows' values that are not zero; zero if it has none.</summary>
    /// <param name="value">Of each row.</param>
    /// <param name="leastShare">Values under this share of the part's largest are left out too.</param>
    public double[] Medians(Func<int, double> value, double leastShare = 0)
    {
        var medians = new double[Count];
        for (int part = 0; part < Count; part++)
        {
            magnitudes.Clear();
            for (int k = starts[part]; k < starts[part + 1]; k++) magnitudes.Add(value(rowsByPart[k]));
            medians[part] = magnitudes.ExactMedian(leastShare * magnitudes.Largest);
        }

        shared?.FillMedians(partOfRow, value, leastShare, medians);
        return medians;
    }

    /// <summary>For each part, the largest size of its rows' values.</summary>
    public double[] Largest(Func<int, double> value) => Medians(value, leastShare: 1);

    private bool IsShared(int part) => shared?.Has(part) == true;
}
