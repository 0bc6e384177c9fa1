using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Chains;

/// <summary>Solves a stretch of a chain exactly, by dynamic programming, as if it had no neighbours.</summary>
/// <param name="capacity">Its most entries.</param>
internal sealed class ChainWindow(int capacity)
{
    /// <summary>
    /// Links that are thousands of times as heavy as the kinks keep as many knots alive. Past this much work for an entry, it gives up.
    /// </summary>
    private const int MostMovesPerEntry = 4096;

    private readonly ChainSlope slope = new();
    private readonly double[] low = GC.AllocateUninitializedArray<double>(capacity);
    private readonly double[] high = GC.AllocateUninitializedArray<double>(capacity);

    public double[] X { get; } = GC.AllocateUninitializedArray<double>(capacity);

    /// <summary>The subgradient of each link at the solution, which is zero after the last entry.</summary>
    public double[] Duals => low;

    /// <returns>Whether it found a solution.</returns>
    public bool Solve(ReadOnlySpan<ChainEntry> entries)
    {
        if (!FindIntervals(entries) || !TraceBack(entries.Length)) return false;
        FindDualIntervals(entries);
        TraceDualsBack(entries);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Nearest(double value, double least, double most) => double.MinNative(double.MaxNative(value, least), most);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FindIntervals(ReadOnlySpan<ChainEntry> entries)
    {
        slope.Clear();
        long mostMoves = slope.Moves + ((long)MostMovesPerEntry * entries.Length);
        for (int i = 0; i < entries.Length; i++)
        {
            ref readonly ChainEntry entry = ref entries[i];
            (low[i], high[i]) = slope.Add(entry, i == entries.Length - 1 ? 0 : entry.Link);
            if (double.IsNaN(low[i]) || double.IsNaN(high[i]) || slope.Moves > mostMoves) return false;
            (low[i], high[i]) = (Nearest(low[i], entry.Lower, entry.Upper), Nearest(high[i], entry.Lower, entry.Upper));
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TraceBack(int count)
    {
        double next = 0;
        for (int i = count - 1; i >= 0; i--) X[i] = next = Nearest(next, low[i], high[i]);
        return double.IsFinite(next);
    }

    // Each link's dual is the one before plus a subgradient of the entry between them, and is fixed wherever x jumps.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindDualIntervals(ReadOnlySpan<ChainEntry> entries)
    {
        (double least, double most) = (0, 0);
        for (int i = 0; i < entries.Length - 1; i++)
        {
            ref readonly ChainEntry entry = ref entries[i];
            (double leastSlope, double mostSlope) = entry.SlopesAt(X[i]);
            double floor = X[i + 1] > X[i] ? entry.Link : -entry.Link;
            double ceiling = X[i + 1] < X[i] ? -entry.Link : entry.Link;
            low[i] = least = Nearest(least + leastSlope, floor, ceiling);
            high[i] = most = Nearest(most + mostSlope, floor, ceiling);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TraceDualsBack(ReadOnlySpan<ChainEntry> entries)
    {
        double dual = Duals[entries.Length - 1] = 0;
        for (int i = entries.Length - 1; i > 0; i--)
        {
            ref readonly ChainEntry entry = ref entries[i];
            (double leastSlope, double mostSlope) = entry.SlopesAt(X[i]);
            dual -= Nearest(entry.SlopeAt(X[i]), leastSlope, mostSlope);
            Duals[i - 1] = dual = Nearest(dual, low[i - 1], high[i - 1]);
        }
    }
}
