namespace PrePdhg.Numerics.Matrices;

/// <summary>Which columns are linked by a chain of rows. A label is a column, and stands for all that are linked to it.</summary>
internal sealed class Links(int columns)
{
    /// <summary>The label of what depends on no column.</summary>
    public const int None = -1;

    private readonly int[] parents = [.. Enumerable.Range(0, columns)];

    /// <summary>Links two labels, and gives one for both.</summary>
    public int Join(int a, int b)
    {
        if (a == None || b == None) return Math.Max(a, b);
        if (a == b) return a;
        (a, b) = (Root(a), Root(b));
        return parents[Math.Max(a, b)] = Math.Min(a, b);
    }

    /// <summary>Lets one entry of a matrix, or of its transpose, pass its input's label on to its output.</summary>
    public void Pass(int row, int column, bool transposed, int[] inputs, int[] outputs)
    {
        (int from, int to) = transposed ? (row, column) : (column, row);
        outputs[to] = Join(outputs[to], inputs[from]);
    }

    /// <summary>Replaces labels with the numbers of their parts, counted from zero, and gives how many there are.</summary>
    public int Number(int[] labels)
    {
        // The last slot serves what depends on no column.
        var numbers = new int[parents.Length + 1];
        int count = 0;
        foreach (ref int label in labels.AsSpan())
        {
            ref int number = ref numbers[label == None ? parents.Length : Root(label)];
            if (number == 0) number = ++count;
            label = number - 1;
        }

        return count;
    }

    private int Root(int label)
    {
        while (parents[label] != label) label = parents[label] = parents[parents[label]];
        return label;
    }
}
