using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Chains;

/// <summary>Gives entries of a stretch, from a multiple of <see cref="ChainWindow.Part"/> on. They are valid until the next call.</summary>
internal delegate ReadOnlySpan<ChainEntry> ChainSource(int first, int count);

/// <summary>Solves a stretch of a chain exactly, by dynamic programming, as if it had no neighbours.</summary>
/// <param name="capacity">Its most entries.</param>
internal sealed class ChainWindow(int capacity)
{
    /// <summary>The most entries that it asks for at once. Their numbers take far more room than their solution.</summary>
    public const int Part = 10 << 10;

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

    /// <summary>The memory of a window and of a part of its entries.</summary>
    public static double BytesOf(int capacity) =>
        (3.0 * sizeof(double) * capacity) + (Unsafe.SizeOf<ChainEntry>() * Math.Min(capacity, Part));

    /// <returns>Whether it found a solution.</returns>
    public bool Solve(ChainSource source, int count)
    {
        ReadOnlySpan<ChainEntry> From(int first) => source(first, Math.Min(Part, count - first));
        int parts = ((count - 1) / Part) + 1;

        slope.Clear();
        long mostMoves = slope.Moves + ((long)MostMovesPerEntry * count);
        for (int part = 0; part < parts; part++)
        {
            if (!FindIntervals(From(part * Part), part * Part, count, mostMoves)) return false;
        }

        if (!TraceBack(count)) return false;
        for (int part = 0; part < parts; part++) FindDualIntervals(From(part * Part), part * Part, count);
        Duals[count - 1] = 0;
        for (int part = parts - 1; part >= 0; part--) TraceDualsBack(From(part * Part), part * Part);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Nearest(double value, double least, double most) => double.MinNative(double.MaxNative(value, least), most);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FindIntervals(ReadOnlySpan<ChainEntry> entries, int first, int count, long mostMoves)
    {
        for (int i = first; i < first + entries.Length; i++)
        {
            ref readonly ChainEntry entry = ref entries[i - first];
            (low[i], high[i]) = slope.Add(entry, i == count - 1 ? 0 : entry.Link);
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
    private void FindDualIntervals(ReadOnlySpan<ChainEntry> entries, int first, int count)
    {
        (double least, double most) = first == 0 ? (0, 0) : (low[first - 1], high[first - 1]);
        for (int i = first, end = Math.Min(first + entries.Length, count - 1); i < end; i++)
        {
            ref readonly ChainEntry entry = ref entries[i - first];
            (double leastSlope, double mostSlope) = entry.SlopesAt(X[i]);
            double floor = X[i + 1] > X[i] ? entry.Link : -entry.Link;
            double ceiling = X[i + 1] < X[i] ? -entry.Link : entry.Link;
            low[i] = least = Nearest(least + leastSlope, floor, ceiling);
            high[i] = most = Nearest(most + mostSlope, floor, ceiling);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TraceDualsBack(ReadOnlySpan<ChainEntry> entries, int first)
    {
        double dual = Duals[first + entries.Length - 1];
        for (int i = first + entries.Length - 1, least = Math.Max(first, 1); i >= least; i--)
        {
            ref readonly ChainEntry entry = ref entries[i - first];
            (double leastSlope, double mostSlope) = entry.SlopesAt(X[i]);
            dual -= Nearest(entry.SlopeAt(X[i]), leastSlope, mostSlope);
            Duals[i - 1] = dual = Nearest(dual, low[i - 1], high[i - 1]);
        }
    }
}
