namespace PrePdhg.IO.Files;

/// <summary>A matrix as its file holds it: <see cref="Dense"/>, or zero-based triplets whose repeats add up.</summary>
internal sealed record MatrixData(int Rows, int Columns, int[] RowIndices, int[] ColumnIndices, double[] Values)
{
    /// <summary>Wraps a two-dimensional array, leaving the triplets empty.</summary>
    public MatrixData(NumericArray dense)
        : this(dense.Lengths[0], dense.Lengths[1], [], [], []) => Dense = dense;

    /// <summary>The whole matrix, or null where the triplets hold it.</summary>
    public NumericArray? Dense { get; }

    public SparseMatrix ToSparse()
    {
        if (Dense is not { Values: var all }) return SparseMatrix.FromTriplets(Rows, Columns, RowIndices, ColumnIndices, Values);
        int[] places = [.. Enumerable.Range(0, all.Length).Where(place => all[place] != 0)];
        return SparseMatrix.FromTriplets(
            Rows,
            Columns,
            Array.ConvertAll(places, place => place / Columns),
            Array.ConvertAll(places, place => place % Columns),
            Array.ConvertAll(places, place => all[place]));
    }
}
