using System.Numerics;
using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Matrices;

/// <summary>Gives each unit of rows, in order, the lowest colour that no unit sharing a column with it has.</summary>
internal static class RowColouring
{
    private const int ColoursPerRound = 64;

    /// <summary>Hands out 64 colours a round, so that one word per column records which of them it has met.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[][] Greedy(SparseMatrix matrix, int units)
    {
        List<List<int>> colours = [];
        ulong[] met = new ulong[matrix.Columns];
        int[] waiting = [.. Enumerable.Range(0, units)];
        for (int remaining = units, firstColour = 0; remaining > 0; firstColour += ColoursPerRound)
        {
            Array.Clear(met);
            int deferred = 0;
            foreach (int unit in waiting.AsSpan(0, remaining))
            {
                int free = BitOperations.TrailingZeroCount(~TakenColours(matrix, unit, units, met));
                if (free == ColoursPerRound)
                {
                    waiting[deferred++] = unit;
                    continue;
                }

                if (firstColour + free == colours.Count) colours.Add([]);
                colours[firstColour + free].Add(unit);
                for (int row = unit; row < matrix.Rows; row += units)
                {
                    foreach (int column in matrix.ColumnsOf(row)) met[column] |= 1UL << free;
                }
            }

            remaining = deferred;
        }

        return [.. colours.Select(colour => colour.ToArray())];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong TakenColours(SparseMatrix matrix, int unit, int units, ulong[] met)
    {
        ulong taken = 0;
        for (int row = unit; row < matrix.Rows; row += units)
        {
            foreach (int column in matrix.ColumnsOf(row))
            {
                taken |= met[column];
                if (taken == ulong.MaxValue) return taken;
            }
        }

        return taken;
    }
}
