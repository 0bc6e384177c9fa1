using System.Runtime.CompilerServices;

namespace PrePdhg.Certificates.Separable;

/// <summary>A run of entries that differ in a few numbers at most.</summary>
/// <param name="Count">How many there are.</param>
/// <param name="Common">What they share.</param>
/// <param name="Varying">The other numbers, each with its offset in bytes from an entry's curvature.</param>
internal sealed record ScalarRun(int Count, ScalarFunction Common, (nint Offset, double[] Values)[] Varying);

/// <summary>A sum of functions of one entry each.</summary>
internal sealed class SeparableFunction
{
    private readonly ScalarRun[] runs = [];
    private readonly ScalarFunction[]? listed;

    public SeparableFunction(ScalarRun[] runs)
    {
        this.runs = runs;
        Count = runs.Sum(run => run.Count);
    }

    public SeparableFunction(ScalarFunction[] listed)
    {
        this.listed = listed;
        Count = listed.Length;
    }

    public delegate bool Test(in ScalarFunction entry);

    public int Count { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int index, out ScalarFunction entry)
    {
        if (listed is not null)
        {
            entry = listed[index];
            return;
        }

        ScalarRun run = runs[0];
        for (int next = 1; index >= run.Count; next++)
        {
            index -= run.Count;
            run = runs[next];
        }

        entry = run.Common;
        entry.Index = index;
        foreach ((nint offset, double[] values) in run.Varying) Unsafe.AddByteOffset(ref entry.Curvature, offset) = values[index];
    }

    /// <summary>Announces the points at which all entries will be asked, so that curves are worked out in vectors.</summary>
    public void ExpectPoints(ReadOnlySpan<double> points)
    {
        foreach (ScalarRun run in runs)
        {
            run.Common.Curve?.ExpectPoints(0, points[..run.Count]);
            points = points[run.Count..];
        }
    }

    /// <summary>The same for the slopes of their gaps, which are these times a factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ExpectSlopes(double[] slopes, double factor)
    {
        if (Array.TrueForAll(runs, run => run.Common.Curve is null)) return;
        for (int index = 0; index < Count; index++)
        {
            Read(index, out ScalarFunction entry);
            entry.Curve?.ExpectSlope(entry.Index, (factor * slopes[index]) - entry.Linear);
        }
    }

    /// <summary>How many pass the test.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int CountOf(Test test)
    {
        if (listed is not null) return listed.Count(entry => test(entry));

        int passed = 0;
        int first = 0;
        foreach (ScalarRun run in runs)
        {
            int alike = run.Varying.Length == 0 ? run.Count : 1;
            for (int index = first; index < first + run.Count; index += alike)
            {
                Read(index, out ScalarFunction entry);
                if (test(entry)) passed += alike;
            }

            first += run.Count;
        }

        return passed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ScalarFunction[] ToArray()
    {
        var all = new ScalarFunction[Count];
        for (int index = 0; index < all.Length; index++) Read(index, out all[index]);
        return all;
    }
}
