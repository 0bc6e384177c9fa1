using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Written;

/// <summary>
/// The columns of a sparse matrix, each copied out when it is first wanted. A few are found much sooner than all are transposed.
/// </summary>
internal sealed class SparseColumns
{
    /// <summary>After this many scans it takes all that are left.</summary>
    private const int MostScans = 12;

    private readonly SparseMatrix matrix;
    private readonly int[] counts;

    // For each piece of the rows: its count in a column that is not known yet, and where its entries end in one that is.
    private readonly int[][] cursors;
    private readonly bool[] isKnown;
    private readonly int[] rows;
    private readonly double[] values;
    private int used;
    private int scans;

    public SparseColumns(SparseMatrix matrix, int pieces, Team team)
    {
        this.matrix = matrix;
        cursors = Each.Of(pieces, _ => new int[matrix.Columns]);
        ForEachPiece(team, Count);
        counts = new int[matrix.Columns];
        foreach (int[] own in cursors) AddTo(counts, own);
        isKnown = new bool[matrix.Columns];

        // Pages that are never touched cost nothing.
        rows = GC.AllocateUninitializedArray<int>(matrix.EntryCount);
        values = GC.AllocateUninitializedArray<double>(matrix.EntryCount);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CountOf(int column) => counts[column];

    /// <summary>For a column that was fetched.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> RowsOf(int column) => rows.AsSpan(cursors[^1][column] - counts[column], counts[column]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> ValuesOf(int column) => values.AsSpan(cursors[^1][column] - counts[column], counts[column]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fetch(int[] columns, Team team)
    {
        bool[]? isWanted = null;
        foreach (int column in scans < MostScans ? columns : [.. Enumerable.Range(0, matrix.Columns)])
        {
            if (isKnown[column]) continue;
            isWanted ??= new bool[matrix.Columns];
            isWanted[column] = isKnown[column] = true;
            foreach (int[] own in cursors) (own[column], used) = (used, used + own[column]);
        }

        if (isWanted is not null) ForEachPiece(team, piece => Scan(piece, isWanted));
        scans = scans == MostScans ? int.MinValue : scans + (isWanted is null ? 0 : 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTo(int[] sums, int[] terms)
    {
        for (int k = 0; k < sums.Length; k++) sums[k] += terms[k];
    }

    private int FirstRowOf(int piece) => (int)((long)matrix.Rows * piece / cursors.Length);

    private void ForEachPiece(Team team, Action<int> work) => new ParallelRange((first, end, _) =>
    {
        for (int piece = first; piece < end; piece++) work(piece);
    }).Run(cursors.Length, matrix.EntryCount, team);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(int piece)
    {
        int[] own = cursors[piece];
        foreach (int column in matrix.ColumnIndices.AsSpan(matrix.RowStarts[FirstRowOf(piece)]..matrix.RowStarts[FirstRowOf(piece + 1)]))
        {
            own[column]++;
        }
    }

    // The wanted entries of a row are listed first, because a branch on each would often be mispredicted.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scan(int piece, bool[] isWanted)
    {
        int[] ends = cursors[piece];
        ReadOnlySpan<byte> wanted = MemoryMarshal.AsBytes(isWanted.AsSpan());
        (int[] starts, int[] indices, double[] entries) = (matrix.RowStarts, matrix.ColumnIndices, matrix.Values);
        int[] found = [];
        for (int row = FirstRowOf(piece), endRow = FirstRowOf(piece + 1); row < endRow; row++)
        {
            (int start, int end) = (starts[row], starts[row + 1]);
            if (found.Length < end - start) found = new int[2 * (end - start)];
            int count = 0;
            for (int e = start; e < end; e++)
            {
                found[count] = e;
                count += wanted[indices[e]];
            }

            foreach (int e in found.AsSpan(0, count))
            {
                int target = ends[indices[e]]++;
                rows[target] = row;
                values[target] = entries[e];
            }
        }
    }
}
