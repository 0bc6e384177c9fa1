using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Projections;

namespace PrePdhg;

/// <summary>An immutable sparse matrix of doubles, stored by rows. It is safe to share between threads and problems.</summary>
public sealed class SparseMatrix
{
    private Entries? entries;

    /// <summary>
    /// Adopts the arrays without copying or checking. Each row must rise strictly by column and hold finite, non-zero
    /// values. The two entry arrays may be longer than the last row start.
    /// </summary>
    internal SparseMatrix(int columns, int[] rowStarts, int[] columnIndices, double[] values)
    {
        Rows = rowStarts.Length - 1;
        Columns = columns;
        entries = new Entries(rowStarts, columnIndices, values);
    }

    /// <summary>The matrix of a planar scan, whose entries wait until they are read.</summary>
    internal SparseMatrix(ScanGeometry geometry)
    {
        Rows = geometry.Views * geometry.Rays;
        Columns = geometry.Size * geometry.Size;
        Geometry = geometry;
    }

    /// <summary>The number of rows, empty ones included.</summary>
    public int Rows { get; }

    /// <summary>The number of columns, empty ones included.</summary>
    public int Columns { get; }

    /// <summary>The number of non-zero entries.</summary>
    public int EntryCount => RowStarts[^1];

    /// <summary>The scan that it is the matrix of, whose products need no entries.</summary>
    internal ScanGeometry? Geometry { get; }

    internal int[] RowStarts => Stored.RowStarts;

    internal int[] ColumnIndices => Stored.ColumnIndices;

    internal double[] Values => Stored.Values;

    // Two threads that trace at once get equal entries, so either may win.
    private Entries Stored
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => entries ??= RayMatrix.Of(Geometry!).Stored;
    }

    /// <summary>Copies a matrix from a list of entries in any order. Duplicates add up and zeros are dropped.</summary>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="rowIndices">The row of each entry, counted from zero.</param>
    /// <param name="columnIndices">The column of each entry, counted from zero.</param>
    /// <param name="values">The value of each entry.</param>
    /// <returns>The matrix, which shares no memory with the arguments.</returns>
    /// <exception cref="ArgumentException">
    /// A size is negative, the lists differ in length, an index is out of range, or a value or a sum of duplicates is not finite.
    /// </exception>
    public static SparseMatrix FromTriplets(
        int rows, int columns, ReadOnlySpan<int> rowIndices, ReadOnlySpan<int> columnIndices, ReadOnlySpan<double> values) =>
        SparseAssembly.FromTriplets(rows, columns, rowIndices, columnIndices, values);

    /// <summary>
    /// Copies a matrix from compressed sparse rows (CSR). A row's entries may come in any order; duplicates add up and zeros are dropped.
    /// </summary>
    /// <param name="columns">The number of columns.</param>
    /// <param name="rowStarts">Where each row's entries begin, from zero, followed by the number of entries.</param>
    /// <param name="columnIndices">The column of each entry, counted from zero.</param>
    /// <param name="values">The value of each entry.</param>
    /// <returns>A matrix with one row fewer than <paramref name="rowStarts"/> has items, sharing no memory with the arguments.</returns>
    /// <exception cref="ArgumentException">
    /// The size is negative, the row starts do not rise from zero to the number of entries, the lists differ in length,
    /// an index is out of range, or a value or a sum of duplicates is not finite.
    /// </exception>
    public static SparseMatrix FromRows(
        int columns, ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> columnIndices, ReadOnlySpan<double> values) =>
        SparseAssembly.FromRows(columns, rowStarts, columnIndices, values);

    /// <summary>The columns in which a row is non-zero.</summary>
    /// <param name="row">The row, counted from zero.</param>
    /// <returns>The columns in rising order.</returns>
    /// <exception cref="ArgumentOutOfRangeException">The matrix has no such row.</exception>
    public ReadOnlySpan<int> ColumnsOf(int row) => ColumnIndices.AsSpan(EntriesOf(row));

    /// <summary>The non-zero values of a row.</summary>
    /// <param name="row">The row, counted from zero.</param>
    /// <returns>The values in the order of <see cref="ColumnsOf"/>.</returns>
    /// <exception cref="ArgumentOutOfRangeException">The matrix has no such row.</exception>
    public ReadOnlySpan<double> ValuesOf(int row) => Values.AsSpan(EntriesOf(row));

    /// <summary>Swaps rows and columns.</summary>
    /// <returns>A new matrix whose entry (j, i) is this one's entry (i, j).</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseMatrix Transpose()
    {
        int[] starts = SparseAssembly.BucketStarts(ColumnIndices.AsSpan(0, EntryCount), Columns);
        int[] next = [.. starts];
        int[] rows = GC.AllocateUninitializedArray<int>(EntryCount);
        double[] values = GC.AllocateUninitializedArray<double>(EntryCount);
        for (int row = 0; row < Rows; row++)
        {
            for (int entry = RowStarts[row]; entry < RowStarts[row + 1]; entry++)
            {
                int target = next[ColumnIndices[entry]]++;
                (rows[target], values[target]) = (row, Values[entry]);
            }
        }

        return new SparseMatrix(Rows, starts, rows, values);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Range EntriesOf(int row)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(row);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(row, Rows);
        return RowStarts[row]..RowStarts[row + 1];
    }

    private sealed record Entries(int[] RowStarts, int[] ColumnIndices, double[] Values);
}
