using System.Runtime.CompilerServices;

namespace PrePdhg.Engines.Tiles;

/// <summary>The cells of a row from <paramref name="First"/> up to <paramref name="Stop"/>, which may lie past its end.</summary>
internal readonly record struct CellRun(int First, int Stop);

/// <summary>Where a routine runs: for each band, the runs of cells that are inside, and those of the halo.</summary>
internal sealed class Region(Tiling tiling)
{
    private static readonly TileState[] Listed = [TileState.Halo, TileState.Inside];

    private readonly int[] starts = new int[(Listed.Length * tiling.Bands) + 1];
    private readonly CellRun[] runs = new CellRun[tiling.Count];

    public Tiling Tiling { get; } = tiling;

    /// <summary>From left to right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<CellRun> RunsOf(int band, TileState state)
    {
        int list = (Listed.Length * band) + (state == TileState.Inside ? 1 : 0);
        return runs.AsSpan(starts[list], starts[list + 1] - starts[list]);
    }

    /// <summary>Those of them that overlap these cells.</summary>
    public static ReadOnlySpan<CellRun> Overlapping(ReadOnlySpan<CellRun> runs, int first, int stop)
    {
        int from = ~runs.BinarySearch(new EndsAfter(first));
        int to = from;
        while (to < runs.Length && runs[to].First < stop) to++;
        return runs[from..to];
    }

    public Region Set(ReadOnlySpan<TileState> states)
    {
        int columns = Tiling.Counts.X;
        for (int list = 0; list < starts.Length - 1; list++)
        {
            starts[list + 1] = AddRuns(states.Slice(list / Listed.Length * columns, columns), Listed[list % Listed.Length], starts[list]);
        }

        return this;
    }

    private int AddRuns(ReadOnlySpan<TileState> band, TileState state, int count)
    {
        for (int column = 0; column < band.Length; column++)
        {
            if (band[column] != state) continue;
            int first = column;
            while (column < band.Length && band[column] == state) column++;
            runs[count++] = new CellRun(Tiling.FirstCellOf(first), Tiling.FirstCellOf(column));
        }

        return count;
    }

    private readonly struct EndsAfter(int cell) : IComparable<CellRun>
    {
        public int CompareTo(CellRun other) => other.Stop > cell ? -1 : 1;
    }
}
