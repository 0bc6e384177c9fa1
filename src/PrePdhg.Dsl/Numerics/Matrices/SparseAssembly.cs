using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Matrices;

/// <summary>Checks a caller's entries and brings them to the sorted, merged form of <see cref="SparseMatrix"/>.</summary>
internal static class SparseAssembly
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SparseMatrix FromTriplets(
        int rows, int columns, ReadOnlySpan<int> rowIndices, ReadOnlySpan<int> columnIndices, ReadOnlySpan<double> values)
    {
        CheckSize(rows);
        CheckSize(columns);
        CheckIndices(rowIndices, rows, values.Length);
        CheckIndices(columnIndices, columns, values.Length);
        CheckFinite(values);

        int[] starts = BucketStarts(rowIndices, rows);
        int[] next = [.. starts];
        int[] groupedColumns = new int[values.Length];
        double[] groupedValues = new double[values.Length];
        for (int entry = 0; entry < values.Length; entry++)
        {
            int target = next[rowIndices[entry]]++;
            (groupedColumns[target], groupedValues[target]) = (columnIndices[entry], values[entry]);
        }

        return SortAndMerge(columns, starts, groupedColumns, groupedValues);
    }

    public static SparseMatrix FromRows(
        int columns, ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> columnIndices, ReadOnlySpan<double> values)
    {
        CheckSize(columns);
        CheckRowStarts(rowStarts, values.Length);
        CheckIndices(columnIndices, columns, values.Length);
        CheckFinite(values);
        return SortAndMerge(columns, rowStarts.ToArray(), columnIndices.ToArray(), values.ToArray());
    }

    /// <summary>Where each key's items begin once sorted by key, followed by the number of items.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] BucketStarts(ReadOnlySpan<int> keys, int buckets)
    {
        int[] starts = new int[buckets + 1];
        foreach (int key in keys) starts[key + 1]++;
        for (int bucket = 0; bucket < buckets; bucket++) starts[bucket + 1] += starts[bucket];
        return starts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static SparseMatrix SortAndMerge(int columns, int[] starts, int[] indices, double[] values)
    {
        int kept = 0;
        for (int row = 0, entry = 0; row < starts.Length - 1; row++)
        {
            int end = starts[row + 1];
            if (!IsSorted(indices.AsSpan(entry..end))) Array.Sort(indices, values, entry, end - entry);
            while (entry < end)
            {
                int column = indices[entry];
                double sum = 0;
                while (entry < end && indices[entry] == column) sum += values[entry++];
                if (!double.IsFinite(sum))
                {
                    throw new ArgumentException($"The duplicates at row {row}, column {column} overflow when added.", nameof(values));
                }

                if (sum == 0) continue;
                (indices[kept], values[kept]) = (column, sum);
                kept++;
            }

            starts[row + 1] = kept;
        }

        Array.Resize(ref indices, kept);
        Array.Resize(ref values, kept);
        return new SparseMatrix(columns, starts, indices, values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsSorted(ReadOnlySpan<int> indices)
    {
        for (int i = 1; i < indices.Length; i++)
        {
            if (indices[i] < indices[i - 1]) return false;
        }

        return true;
    }

    private static void CheckSize(int size, [CallerArgumentExpression(nameof(size))] string name = "")
    {
        if (size < 0 || size >= Array.MaxLength)
        {
            throw new ArgumentException($"The number of {name} must be from 0 to {Array.MaxLength - 1}, but is {size}.", name);
        }
    }

    private static void CheckRowStarts(ReadOnlySpan<int> rowStarts, int entries)
    {
        if (rowStarts.IsEmpty || rowStarts[0] != 0) throw new ArgumentException("The row starts must begin with 0.", nameof(rowStarts));
        if (rowStarts[^1] != entries)
        {
            throw new ArgumentException(
                $"The row starts must end with the number of values, {entries}, but end with {rowStarts[^1]}.", nameof(rowStarts));
        }

        for (int row = 1; row < rowStarts.Length; row++)
        {
            if (rowStarts[row] >= rowStarts[row - 1]) continue;
            throw new ArgumentException(
                $"The row starts must not fall, but item {row} is {rowStarts[row]} after {rowStarts[row - 1]}.", nameof(rowStarts));
        }
    }

    private static void CheckIndices(
        ReadOnlySpan<int> indices, int size, int entries, [CallerArgumentExpression(nameof(indices))] string name = "")
    {
        if (indices.Length != entries) throw new ArgumentException($"There are {indices.Length} indices for {entries} values.", name);
        int bad = size == 0 && entries > 0 ? 0 : indices.IndexOfAnyExceptInRange(0, size - 1);
        if (bad >= 0)
        {
            throw new ArgumentException($"Entry {bad} has index {indices[bad]}, but indices must be at least 0 and below {size}.", name);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CheckFinite(ReadOnlySpan<double> values)
    {
        for (int entry = 0; entry < values.Length; entry++)
        {
            if (!double.IsFinite(values[entry]))
            {
                throw new ArgumentException($"Entry {entry} is {values[entry]}, but values must be finite.", nameof(values));
            }
        }
    }
}
