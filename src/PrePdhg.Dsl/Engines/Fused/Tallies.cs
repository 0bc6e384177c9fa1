using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics;

namespace PrePdhg.Engines.Fused;

/// <summary>
/// One thread's part of the totals. Each row's are taken in exactly, so it does not matter which thread or rank ran that row, or when.
/// </summary>
internal sealed unsafe class Tallies
{
    // Keeps two threads' rows out of one cache line.
    private const int Padding = 16;

    private readonly double[] row;
    private readonly double[] maxima;
    private readonly long[] sums;

    public Tallies(IReadOnlyList<Total> totals)
    {
        row = GC.AllocateArray<double>(totals.Count + (2 * Padding), pinned: true);
        Row = (double*)Unsafe.AsPointer(ref row[Padding]);
        maxima = [.. totals.Select(_ => double.NegativeInfinity)];
        sums = new long[totals.Count * ExactSum.Length];
        foreach (Total total in totals.Where(total => total.IsMaximum)) Row[total.Id] = double.NegativeInfinity;
    }

    /// <summary>What a loop adds to.</summary>
    public double* Row { get; }

    /// <summary>Takes in what a loop has left there, unless the row is another rank's to count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void EndRow(Total[] totals, bool counts)
    {
        foreach (Total total in totals)
        {
            double value = Row[total.Id];
            Row[total.Id] = total.IsMaximum ? double.NegativeInfinity : 0;
            if (!counts) continue;

            if (total.IsMaximum) maxima[total.Id] = Math.Max(maxima[total.Id], value);
            else ExactSum.Add(SumOf(total), value);
        }
    }

    /// <summary>Moves one of its sums into another.</summary>
    public void TakeSum(Total total, Span<long> into)
    {
        TensorPrimitives.Add<long>(into, SumOf(total), into);
        SumOf(total).Clear();
    }

    public double TakeMaximum(Total total)
    {
        (double largest, maxima[total.Id]) = (maxima[total.Id], double.NegativeInfinity);
        return largest;
    }

    private Span<long> SumOf(Total total) => sums.AsSpan(total.Id * ExactSum.Length, ExactSum.Length);
}
