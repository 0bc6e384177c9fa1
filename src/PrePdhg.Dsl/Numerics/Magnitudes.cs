using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PrePdhg.Numerics;

/// <summary>Collects the sizes of numbers for their median. Zeros and infinities are left out.</summary>
internal sealed class Magnitudes
{
    /// <summary>A median is taken from about this many evenly spaced values at most.</summary>
    private const int MostSorted = 1001;

    private readonly List<double> sizes = [];
    private readonly List<double> sample = [];

    public double Largest { get; private set; }

    /// <summary>Makes room at once, since growing by doubling may take twice as much.</summary>
    public void Reserve(int count) => sizes.EnsureCapacity(count);

    public void Add(double value)
    {
        if (value == 0 || !double.IsFinite(value)) return;
        sizes.Add(Math.Abs(value));
        if (sizes[^1] > Largest) Largest = sizes[^1];
    }

    public void Clear()
    {
        sizes.Clear();
        Largest = 0;
    }

    /// <summary>The lower median of those that reach <paramref name="least"/>; zero if there are none.</summary>
    public double Median(double least = 0)
    {
        int count = 0;
        foreach (double size in CollectionsMarshal.AsSpan(sizes)) count += size >= least ? 1 : 0;

        // An odd stride does not fall into step with the rows of a grid.
        int stride = (count / MostSorted) | 1;
        int untilNext = 0;
        sample.Clear();
        foreach (double size in CollectionsMarshal.AsSpan(sizes))
        {
            if (size < least || untilNext-- > 0) continue;
            sample.Add(size);
            untilNext = stride - 1;
        }

        sample.Sort();
        return count == 0 ? 0 : sample[(sample.Count - 1) / 2];
    }

    /// <summary>The same from all of them and not a sample, so that their order does not matter.</summary>
    public double ExactMedian(double least)
    {
        Span<double> all = CollectionsMarshal.AsSpan(sizes);
        int below = 0;
        foreach (double size in all) below += size < least ? 1 : 0;
        return below == all.Length ? 0 : Select(all, below + ((all.Length - below - 1) / 2));
    }

    // The value that sorting would put in this place, by partitioning only the side that holds it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Select(Span<double> values, int place)
    {
        (int first, int last) = (0, values.Length - 1);
        while (first < last)
        {
            double pivot = values[place];
            (int left, int right) = (first, last);
            while (left <= right)
            {
                while (values[left] < pivot) left++;
                while (values[right] > pivot) right--;
                if (left > right) break;
                (values[left], values[right]) = (values[right], values[left]);
                left++;
                right--;
            }

            if (right < place) first = left;
            if (place < left) last = right;
        }

        return values[place];
    }
}
