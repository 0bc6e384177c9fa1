using System.Runtime.CompilerServices;

namespace PrePdhg.Driver.Separable;

/// <summary>A run of entries that differ in a few numbers at most.</summary>
/// <param name="Count">How many there are.</param>
/// <param name="Common">What they share.</param>
/// <param name="Varying">The other numbers, each with its place among an entry's fields.</param>
internal sealed record Stretch(int Count, Entry Common, (int Place, double[] Values)[] Varying);

/// <summary>A sum of functions of one entry each.</summary>
internal sealed class Entries
{
    private readonly Stretch[] stretches = [];
    private readonly Entry[]? listed;

    public Entries(Stretch[] stretches)
    {
        this.stretches = stretches;
        Count = stretches.Sum(stretch => stretch.Count);
    }

    public Entries(Entry[] listed)
    {
        this.listed = listed;
        Count = listed.Length;
    }

    public delegate bool Test(in Entry entry);

    public int Count { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int index, out Entry entry)
    {
        if (listed is not null)
        {
            entry = listed[index];
            return;
        }

        Stretch stretch = stretches[0];
        for (int next = 1; index >= stretch.Count; next++)
        {
            index -= stretch.Count;
            stretch = stretches[next];
        }

        entry = stretch.Common;
        foreach ((int place, double[] values) in stretch.Varying) Unsafe.Add(ref entry.Curvature, place) = values[index];
    }

    /// <summary>How many pass the test.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int CountOf(Test test)
    {
        if (listed is not null) return listed.Count(entry => test(entry));

        int passed = 0;
        int first = 0;
        foreach (Stretch stretch in stretches)
        {
            int alike = stretch.Varying.Length == 0 ? stretch.Count : 1;
            for (int index = first; index < first + stretch.Count; index += alike)
            {
                Read(index, out Entry entry);
                if (test(entry)) passed += alike;
            }

            first += stretch.Count;
        }

        return passed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Entry[] ToArray()
    {
        var all = new Entry[Count];
        for (int index = 0; index < all.Length; index++) Read(index, out all[index]);
        return all;
    }
}
