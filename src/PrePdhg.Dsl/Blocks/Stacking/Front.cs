namespace PrePdhg.Blocks.Stacking;

/// <summary>A dense triangle of a multifrontal QR factorisation. Its leading rows are rows of R, and its parent takes the others.</summary>
/// <param name="columns">The places of its columns in the order of elimination, rising.</param>
internal sealed class Front(int[] columns)
{
    public int[] Columns => columns;

    /// <summary>How many of its columns are eliminated here.</summary>
    public int Pivots { get; set; } = 1;

    /// <summary>The rows of K whose first column is one of those.</summary>
    public List<int> Rows { get; } = [];

    /// <summary>The widest first, since most of its rows find their places empty and need no rotation.</summary>
    public List<Front> Children { get; set; } = [];

    /// <summary>Where it begins among the entries of all fronts.</summary>
    public long Start { get; set; }

    /// <summary>The most rows that it can leave to its parent.</summary>
    public int RowsLeft { get; set; }

    public ReadOnlySpan<int> ColumnsLeft => columns.AsSpan(Pivots);

    /// <summary>Where one of its rows begins, at the diagonal. Rows are packed.</summary>
    public long StartOf(int row) => Start + ((long)row * ((2L * columns.Length) - row + 1) / 2);
}
