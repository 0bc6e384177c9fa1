namespace PrePdhg.Tests.Matrices;

public sealed class SparseMatrixTests
{
    [Fact]
    public void TripletsAreSortedAndMergedAndZerosDropped()
    {
        SparseMatrix matrix = SparseMatrix.FromTriplets(4, 5, [2, 0, 2, 2, 0, 3, 0], [4, 1, 0, 4, 1, 3, 2], [1, 5, 2, 3, -5, 0, 7]);
        Assert.Equal((4, 5, 3), (matrix.Rows, matrix.Columns, matrix.EntryCount));
        Assert.Equal([(0, 2, 7), (2, 0, 2), (2, 4, 4)], EntriesOf(matrix));
    }

    [Fact]
    public void RowsAreCopiedSortedAndMerged()
    {
        int[] starts = [0, 3, 3, 5], columns = [2, 0, 2, 1, 0];
        double[] values = [1, 2, 3, 0, 5];
        SparseMatrix matrix = SparseMatrix.FromRows(3, starts, columns, values);
        Assert.Equal([2, 0, 2, 1, 0], columns);
        Array.Clear(starts);
        Array.Clear(values);
        Assert.Equal([(0, 0, 2), (0, 2, 4), (2, 0, 5)], EntriesOf(matrix));
    }

    [Fact]
    public void TransposingSwapsTheIndices()
    {
        SparseMatrix matrix = new Sample(23, 40, 0.3).Sparse, transposed = matrix.Transpose();
        Assert.Equal((40, 23), (transposed.Rows, transposed.Columns));
        Assert.Equal(EntriesOf(matrix).Select(entry => (entry.Column, entry.Row, entry.Value)).Order(), EntriesOf(transposed));
    }

    [Fact]
    public void BadTripletsNameTheArgument()
    {
        Assert.Throws<ArgumentException>("rows", () => SparseMatrix.FromTriplets(-1, 1, [], [], []));
        Assert.Throws<ArgumentException>("columns", () => SparseMatrix.FromTriplets(1, -1, [], [], []));
        Assert.Throws<ArgumentException>("rowIndices", () => SparseMatrix.FromTriplets(1, 1, [], [0], [1]));
        Assert.Throws<ArgumentException>("rowIndices", () => SparseMatrix.FromTriplets(1, 1, [1], [0], [1]));
        Assert.Throws<ArgumentException>("rowIndices", () => SparseMatrix.FromTriplets(0, 1, [0], [0], [1]));
        Assert.Throws<ArgumentException>("columnIndices", () => SparseMatrix.FromTriplets(1, 1, [0], [-1], [1]));
        Assert.Throws<ArgumentException>("values", () => SparseMatrix.FromTriplets(1, 1, [0], [0], [double.NaN]));
        Assert.Throws<ArgumentException>("values", () => SparseMatrix.FromTriplets(1, 1, [0, 0], [0, 0], [1e308, 1e308]));
    }

    [Fact]
    public void BadRowsNameTheArgument()
    {
        Assert.Throws<ArgumentException>("rowStarts", () => SparseMatrix.FromRows(1, [], [], []));
        Assert.Throws<ArgumentException>("rowStarts", () => SparseMatrix.FromRows(1, [1, 1], [0], [1]));
        Assert.Throws<ArgumentException>("rowStarts", () => SparseMatrix.FromRows(1, [0, 2], [0], [1]));
        Assert.Throws<ArgumentException>("rowStarts", () => SparseMatrix.FromRows(1, [0, 2, 1], [0], [1]));
        Assert.Throws<ArgumentException>("columnIndices", () => SparseMatrix.FromRows(1, [0, 1], [1], [1]));
        Assert.Throws<ArgumentException>("values", () => SparseMatrix.FromRows(1, [0, 1], [0], [double.PositiveInfinity]));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(2)]
    public void AMissingRowIsRefused(int row)
    {
        SparseMatrix matrix = SparseMatrix.FromTriplets(2, 2, [], [], []);
        Assert.Throws<ArgumentOutOfRangeException>(nameof(row), () => matrix.ColumnsOf(row).Length);
        Assert.Throws<ArgumentOutOfRangeException>(nameof(row), () => matrix.ValuesOf(row).Length);
    }

    private static (int Row, int Column, double Value)[] EntriesOf(SparseMatrix matrix) =>
        [.. Enumerable.Range(0, matrix.Rows)
            .SelectMany(row =>
                matrix.ColumnsOf(row).ToArray().Zip(matrix.ValuesOf(row).ToArray(), (column, value) => (row, column, value)))];
}
