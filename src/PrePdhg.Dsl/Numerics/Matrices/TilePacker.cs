using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Matrices;

/// <summary>
/// Turns bands of a sparse matrix into tiles. Rows are cut at block edges into segments, and segments of like length
/// share a slice, which keeps padding rare and loop counts predictable.
/// </summary>
internal sealed class TilePacker<T>(SparseMatrix matrix, int blocks, int blockWidth)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int SampledValues = 12;

    private readonly List<Segment>[] segments = new List<Segment>[blocks];
    private Segment[] sortingSpace = [];

    /// <summary>The tile of each block, or null where the band has no entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseTile<T>?[] PackBand(int firstRow, int endRow)
    {
        for (int block = 0; block < blocks; block++) (segments[block] ??= []).Clear();
        for (int row = firstRow; row < endRow; row++) CutRow(row);
        var tiles = new SparseTile<T>?[blocks];
        for (int block = 0; block < blocks; block++)
        {
            if (segments[block].Count > 0) tiles[block] = PackTile(CollectionsMarshal.AsSpan(segments[block]), block * blockWidth);
        }

        return tiles;
    }

    /// <summary>The commonest value in an even sample, or NaN, which equals nothing, when none of the sample repeats.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double GuessRepeatedValue(ReadOnlySpan<double> row)
    {
        Span<double> sample = stackalloc double[SampledValues];
        int count = Math.Min(row.Length, SampledValues), mostRepeats = 0;
        double best = double.NaN;
        for (int i = 0; i < count; i++)
        {
            double value = sample[i] = row[(int)((long)i * row.Length / count)];
            int repeats = 0;
            foreach (double earlier in sample[..i]) repeats += earlier == value ? 1 : 0;
            if (repeats > mostRepeats) (mostRepeats, best) = (repeats, value);
        }

        return best;
    }

    /// <summary>A stable counting sort, longest first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sort(ReadOnlySpan<Segment> source, Span<Segment> target, bool byRepeats)
    {
        int largest = 0;
        foreach (ref readonly Segment segment in source) largest = Math.Max(largest, segment.Length);
        int[] next = new int[largest + 2];
        foreach (ref readonly Segment segment in source) next[largest - (byRepeats ? segment.Repeats : segment.Length) + 1]++;
        for (int key = 1; key < next.Length; key++) next[key] += next[key - 1];
        foreach (ref readonly Segment segment in source) target[next[largest - (byRepeats ? segment.Repeats : segment.Length)]++] = segment;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CutRow(int row)
    {
        ReadOnlySpan<int> columns = matrix.ColumnsOf(row);
        ReadOnlySpan<double> values = matrix.ValuesOf(row);
        double repeated = GuessRepeatedValue(values);
        for (int i = 0; i < columns.Length;)
        {
            int first = i, repeats = 0, block = columns[i] / blockWidth;
            long blockEnd = (block + 1L) * blockWidth;
            for (; i < columns.Length && columns[i] < blockEnd; i++) repeats += values[i] == repeated ? 1 : 0;
            segments[block].Add(new Segment(row, matrix.RowStarts[row] + first, i - first, repeats, repeated));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe SparseTile<T> PackTile(Span<Segment> parts, int firstColumn)
    {
        StopScope.Poll();
        if (sortingSpace.Length < parts.Length) sortingSpace = new Segment[2 * parts.Length];
        Sort(parts, sortingSpace, byRepeats: true);
        Sort(sortingSpace.AsSpan(0, parts.Length), parts, byRepeats: false);

        var slices = new Slice[(parts.Length + Slice.Lanes - 1) / Slice.Lanes];
        int stepCount = 0, valueCount = 0;
        for (int s = 0; s < slices.Length; s++)
        {
            int first = s * Slice.Lanes, repeats = int.MaxValue;
            for (int i = first; i < first + Slice.Lanes; i++) repeats = Math.Min(repeats, i < parts.Length ? parts[i].Repeats : 0);

            // A single repeat would save nothing, since the repeated value is stored too.
            slices[s].RepeatedSteps = repeats > 1 ? repeats : 0;
            slices[s].ListedSteps = parts[first].Length - slices[s].RepeatedSteps;
            stepCount += parts[first].Length;
            valueCount += ValueCount(slices[s]);
        }

        // Pinned arrays are never copied by the collector, which would otherwise move the whole matrix twice.
        ushort[] offsets = GC.AllocateUninitializedArray<ushort>(stepCount * Slice.Lanes, pinned: true);
        T[] values = GC.AllocateUninitializedArray<T>(valueCount, pinned: true);
        (stepCount, valueCount) = (0, 0);
        for (int s = 0; s < slices.Length; s++)
        {
            ref Slice slice = ref slices[s];
            Span<ushort> sliceOffsets = offsets.AsSpan(stepCount * Slice.Lanes, (slice.RepeatedSteps + slice.ListedSteps) * Slice.Lanes);
            Span<T> sliceValues = values.AsSpan(valueCount, ValueCount(slice));
            for (int lane = 0; lane < Slice.Lanes; lane++)
            {
                int index = s * Slice.Lanes + lane;
                Segment segment = index < parts.Length ? parts[index] : parts[^1] with { Length = 0 };
                slice.Rows[lane] = segment.Row;
                FillLane(segment, slice.RepeatedSteps, firstColumn, lane, sliceOffsets, sliceValues);
            }

            stepCount += slice.RepeatedSteps + slice.ListedSteps;
            valueCount += sliceValues.Length;
        }

        return new SparseTile<T>(firstColumn, slices, offsets, values);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ValueCount(in Slice slice) => Slice.Lanes * (slice.ListedSteps + Math.Min(slice.RepeatedSteps, 1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void FillLane(in Segment segment, int repeatedSteps, int firstColumn, int lane, Span<ushort> offsets, Span<T> values)
    {
        ReadOnlySpan<int> columns = matrix.ColumnIndices.AsSpan(segment.Start, segment.Length);
        ReadOnlySpan<double> source = matrix.Values.AsSpan(segment.Start, segment.Length);
        double repeated = segment.Repeated;
        int firstListed = repeatedSteps * Slice.Lanes, nextRepeated = lane, nextListed = firstListed + lane, nextValue = lane;
        if (repeatedSteps > 0)
        {
            values[nextValue] = T.CreateTruncating(repeated);
            nextValue += Slice.Lanes;
        }

        for (int i = 0; i < columns.Length; i++)
        {
            ushort offset = (ushort)(columns[i] - firstColumn);
            if (source[i] == repeated && nextRepeated < firstListed)
            {
                offsets[nextRepeated] = offset;
                nextRepeated += Slice.Lanes;
                continue;
            }

            (offsets[nextListed], values[nextValue]) = (offset, T.CreateTruncating(source[i]));
            nextListed = nextListed + Slice.Lanes;
            nextValue = nextValue + Slice.Lanes;
        }

        // Padding points at one of the row's own columns, so that 0·∞ cannot spoil an unrelated output.
        for (; nextListed < offsets.Length; nextListed += Slice.Lanes, nextValue += Slice.Lanes)
        {
            (offsets[nextListed], values[nextValue]) = ((ushort)(matrix.ColumnIndices[segment.Start] - firstColumn), T.Zero);
        }
    }

    /// <summary>
    /// A row's entries within one block, of which <paramref name="Repeats"/> equal the row's <paramref name="Repeated"/> value.
    /// </summary>
    private readonly record struct Segment(int Row, int Start, int Length, int Repeats, double Repeated);
}
