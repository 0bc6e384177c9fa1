namespace PrePdhg.Engines.Multigrid;

/// <summary>
/// Sorts the rows of a level into those that hold the same coefficients. Each class is worked out and stored once, so a stencil
/// without weights takes a few rows on any grid.
/// </summary>
internal sealed class RowClasses(int rows)
{
    private readonly int[] classes = new int[rows];

    /// <summary>The first row of each class.</summary>
    public List<int> Representatives { get; private set; } = [0];

    public int Count => Representatives.Count;

    /// <summary>−1 for the row −1, which lies off the grid.</summary>
    public int this[int row] => row < 0 ? -1 : classes[row];

    /// <summary>Parts the rows of each class whose keys differ.</summary>
    public RowClasses Refine(Func<int, int> keyOf)
    {
        if (Count == classes.Length) return this;

        Dictionary<(int Class, int Key), int> known = [];
        Representatives = [];
        for (int row = 0; row < classes.Length; row++)
        {
            (int, int) pair = (classes[row], keyOf(row));
            if (known.TryAdd(pair, Count)) Representatives.Add(row);
            classes[row] = known[pair];
        }

        return this;
    }
}
