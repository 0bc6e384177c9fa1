namespace PrePdhg.Benchmarks.Harness;

/// <summary>One benchmark that can be asked for by name.</summary>
internal sealed record Row(string Group, string Name, Func<Settings, IEnumerable<Outcome>> Run);

/// <summary>One comparison in a table.</summary>
internal sealed record Outcome(string Work, string Against, Pair Figures, Target Target, string Note = "")
{
    public Unit Unit { get; init; }

    /// <summary>Whether the other side was stopped before it finished, so that its figure is a lower bound.</summary>
    public bool IsCapped { get; init; }
}

internal readonly record struct Pair(double Ours, double Theirs)
{
    public double Ratio => Ours / Theirs;

    public static Pair GeometricMean(IReadOnlyCollection<Pair> pairs) =>
        new(Math.Exp(pairs.Average(pair => Math.Log(pair.Ours))), Math.Exp(pairs.Average(pair => Math.Log(pair.Theirs))));
}

internal enum Unit
{
    Seconds,
    Bytes,
    Number,
}

/// <summary>A limit on the ratio of a pair, which is turned over for gains so that it reads as the target does.</summary>
internal sealed record Target(double? Limit, bool IsGain)
{
    public static Target None { get; } = new(null, false);

    public static Target AtMost(double ratio) => new(ratio, false);

    public static Target Gain(double times) => new(times, true);

    public double RatioOf(Pair pair) => IsGain ? 1 / pair.Ratio : pair.Ratio;

    public bool IsMetBy(Pair pair) => IsGain ? RatioOf(pair) >= Limit : RatioOf(pair) <= Limit;
}

/// <summary>The data or the peer of a row is not on this machine.</summary>
internal sealed class SkippedException(string reason) : Exception(reason);
