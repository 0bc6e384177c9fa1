using System.Runtime.CompilerServices;

namespace PrePdhg.Certificates.Separable;

/// <summary>A run of entries that differ in a few numbers at most.</summary>
/// <param name="count">How many there are.</param>
/// <param name="common">What they share.</param>
/// <param name="varying">The other numbers, each with its offset in bytes from an entry's curvature.</param>
internal sealed class ScalarRun(int count, ScalarFunction common, (nint Offset, double[] Values)[] varying)
{
    public int Count { get; } = count;

    public SmoothCurve? Curve => common.Curve;

    public bool IsUniform => varying.Length == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(int index, out ScalarFunction entry)
    {
        common.CopyTo(out entry);
        entry.Index = index;
        foreach ((nint offset, double[] values) in varying) Unsafe.AddByteOffset(ref entry.Curvature, offset) = values[index];
    }
}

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
            listed[index].CopyTo(out entry);
            return;
        }

        ScalarRun run = runs[0];
        for (int next = 1; index >= run.Count; next++)
        {
            index -= run.Count;
            run = runs[next];
        }

        run.Read(index, out entry);
    }

    /// <summary>Announces the points at which all entries will be asked, so that curves are worked out in vectors.</summary>
    public void ExpectPoints(ReadOnlySpan<double> points)
    {
        foreach (ScalarRun run in runs)
        {
            if (run.Curve is { } curve) points[..run.Count].CopyTo(curve.ExpectPoints());
            points = points[run.Count..];
        }
    }

    /// <summary>The same for the slopes of their gaps, which are these times a factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ExpectSlopes(double[] slopes, double factor)
    {
        if (Array.TrueForAll(runs, run => run.Curve is null)) return;
        for (int index = 0; index < Count; index++)
        {
            Read(index, out ScalarFunction entry);
            entry.Curve?.ExpectSlopes()[entry.Index] = (factor * slopes[index]) - entry.Linear;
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
            int alike = run.IsUniform ? run.Count : 1;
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
