using PrePdhg.Distributed;

namespace PrePdhg.Blocks.Stacking;

/// <summary>
/// The parts of a problem that may have rows on several ranks. Their medians are found digit by digit, from counts alone.
/// </summary>
/// <param name="peers">The ranks.</param>
/// <param name="slots">For each of this rank's parts, its number among the shared ones, or −1.</param>
/// <param name="count">How many are shared, on all ranks together.</param>
internal sealed class SharedParts(Peers peers, int[] slots, int count)
{
    /// <summary>The bits of a positive double, which sort as its value does.</summary>
    private const int ValueBits = 63;

    /// <summary>Digits are as long as keeps the counts of all parts to about this many bits of index.</summary>
    private const int IndexBits = 12;

    private readonly int digitBits = Math.Max(IndexBits - int.Log2(count), 1);

    public bool Has(int part) => slots[part] >= 0;

    /// <summary>Fills in the medians of <see cref="Stacking.Parts.Medians"/> for these parts.</summary>
    public void FillMedians(int[] partOfRow, Func<int, double> value, double leastShare, double[] medians)
    {
        var all = new Member[partOfRow.Count(Has)];
        int length = 0;
        for (int row = 0; row < partOfRow.Length; row++)
        {
            if (Has(partOfRow[row]) && Math.Abs(value(row)) is > 0 and < double.PositiveInfinity and var size)
            {
                all[length++] = new(size, slots[partOfRow[row]]);
            }
        }

        Span<Member> members = all.AsSpan(0, length);
        if (leastShare > 0)
        {
            double[] largest = Select(members, total => total - 1);
            members = Keep(members, member => member.Size >= leastShare * largest[member.Slot]);
        }

        double[] found = Select(members, total => (total - 1) / 2);
        for (int part = 0; part < slots.Length; part++)
        {
            if (Has(part)) medians[part] = found[slots[part]];
        }
    }

    // It moves those that are kept to the front, and loses none.
    private static Span<Member> Keep(Span<Member> members, Func<Member, bool> isKept)
    {
        int kept = 0;
        foreach (ref Member member in members)
        {
            if (!isKept(member)) continue;
            (members[kept], member) = (member, members[kept]);
            kept++;
        }

        return members[..kept];
    }

    // For each part, the size with the given place in rising order; zero if it has none.
    private double[] Select(Span<Member> members, Func<long, long> placeAmong)
    {
        var places = new long[count];
        foreach (Member member in members) places[member.Slot]++;
        peers.Sum(places);
        places = Array.ConvertAll(places, total => total == 0 ? -1 : placeAmong(total));

        var chosen = new long[count];
        var counts = new long[count << digitBits];
        for (int shift = (ValueBits - 1) / digitBits * digitBits; shift >= 0; shift -= digitBits)
        {
            Array.Clear(counts);
            foreach (Member member in members) counts[(member.Slot << digitBits) + ((member.Bits >> shift) & ((1 << digitBits) - 1))]++;
            peers.Sum(counts);

            for (int slot = 0; slot < count; slot++) chosen[slot] |= DigitOf(ref places[slot], counts.AsSpan(slot << digitBits)) << shift;
            int settled = shift;
            members = Keep(members, member => member.Bits >> settled == chosen[member.Slot] >> settled);
        }

        return Array.ConvertAll(chosen, BitConverter.Int64BitsToDouble);
    }

    // It leaves the place among the sizes that have this digit.
    private static long DigitOf(ref long place, ReadOnlySpan<long> counts)
    {
        int digit = 0;
        while (place >= counts[digit]) place -= counts[digit++];
        return digit;
    }

    private readonly record struct Member(double Size, int Slot)
    {
        public long Bits => BitConverter.DoubleToInt64Bits(Size);
    }
}
