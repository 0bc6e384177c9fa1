using PrePdhg.Compiler.Ir;
using PrePdhg.Distributed;
using PrePdhg.Numerics;

namespace PrePdhg.Engines.Fused;

/// <summary>Joins the tallies of all threads, and of all ranks if there are any.</summary>
internal sealed class Collector(IReadOnlyList<Total> totals, Peers peers)
{
    private readonly List<Tallies> threads = [];
    private readonly List<Total> pending = new(totals.Count);
    private readonly long[] parts = new long[totals.Count * Math.Max(ExactSum.Length, peers.Count)];

    public Tallies NewTallies()
    {
        threads.Add(new Tallies(totals));
        return threads[^1];
    }

    /// <summary>Call it before a loop runs.</summary>
    public void Expect(Total[] some)
    {
        foreach (Total total in some)
        {
            if (!pending.Contains(total)) pending.Add(total);
        }
    }

    /// <summary>Takes all that has been tallied since the last call into the engine's totals.</summary>
    public void Collect(double[] into)
    {
        if (pending.Count == 0) return;

        Span<long> used = parts.AsSpan(0, pending.Count * (parts.Length / totals.Count));
        used.Clear();
        for (int place = 0; place < pending.Count; place++) Take(pending[place], PartOf(place));
        peers.Sum(used);

        for (int place = 0; place < pending.Count; place++)
        {
            ref double total = ref into[pending[place].Id];
            if (!pending[place].IsMaximum) total += ExactSum.Value(PartOf(place));
            else foreach (long bits in PartOf(place)[..peers.Count]) total = Math.Max(total, BitConverter.Int64BitsToDouble(bits));
        }

        pending.Clear();
    }

    /// <summary>Forgets it instead, without a word to the other ranks.</summary>
    public void Drop()
    {
        foreach (Total total in pending) Take(total, PartOf(0));
        pending.Clear();
    }

    private Span<long> PartOf(int place) => parts.AsSpan(place * (parts.Length / totals.Count), parts.Length / totals.Count);

    // Each rank has a place of its own for a maximum.
    private void Take(Total total, Span<long> part)
    {
        double largest = double.NegativeInfinity;
        foreach (Tallies thread in threads)
        {
            if (total.IsMaximum) largest = Math.Max(largest, thread.TakeMaximum(total));
            else thread.TakeSum(total, part[..ExactSum.Length]);
        }

        if (total.IsMaximum) part[peers.Rank] = BitConverter.DoubleToInt64Bits(largest);
    }
}
