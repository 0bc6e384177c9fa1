namespace PrePdhg.Verdicts.Tests;

internal enum Core { None, Squared, L1, Huber, Hinge, Logistic, Poisson, SquaredHinge, SoftDual, L21, GroupBall, L2, MaxNorm, L2Ball, L1Ball, Simplex }

/// <summary>One entry's data in weight · core(y − centre; parameter) + cost · y on lower ≤ y ≤ upper.</summary>
internal sealed record Entry
{
    public double Weight { get; init; } = 1;

    public double Centre { get; init; }

    public double Parameter { get; init; } = 1;

    public double Cost { get; init; }

    public double Lower { get; init; } = double.NegativeInfinity;

    public double Upper { get; init; } = double.PositiveInfinity;

    /// <summary>The planted solution's value here.</summary>
    public double Planted { get; init; }

    /// <summary>The same values for an argument that is <paramref name="factor"/> times as large.</summary>
    public Entry Stretched(Core core, double factor) => this with
    {
        Weight = Weight / (core == Core.Squared ? factor * factor : factor),
        Centre = Centre * factor,
        Parameter = core is Core.Huber or Core.Poisson ? Parameter * factor : Parameter,
        Cost = Cost / factor,
        Lower = Lower * factor,
        Upper = Upper * factor,
        Planted = Planted * factor,
    };

    public Entry Shifted(double by) => this with { Centre = Centre + by, Lower = Lower + by, Upper = Upper + by, Planted = Planted + by };
}

/// <summary>A function by its data, with a plain evaluation that shares nothing with the library.</summary>
internal sealed record Part(Core Core, Entry[] Entries, double Radius = 0)
{
    public double[] Weights => Of(entry => entry.Weight);

    public double[] Centres => Of(entry => entry.Centre);

    public double[] Parameters => Of(entry => entry.Parameter);

    public double[] Costs => Of(entry => entry.Cost);

    public double[] Lowers => Of(entry => entry.Lower);

    public double[] Uppers => Of(entry => entry.Upper);

    /// <summary>Whether each entry can be rescaled by itself within the same declaration.</summary>
    public bool Stretches => Core is Core.None or Core.Squared or Core.L1 or Core.Huber or Core.Poisson;

    public Part With(Func<Entry, int, Entry> change) => this with { Entries = [.. Entries.Select(change)] };

    public double Value(double[] y)
    {
        double[] offsets = Offsets(y);
        double core = Core switch
        {
            Core.L21 => Lengths(offsets).Select((length, i) => Entries[i].Weight * length).Sum(),
            Core.L2 => Math.Sqrt(offsets.Sum(offset => offset * offset)),
            Core.MaxNorm => offsets.Max(Math.Abs),
            _ => Entries.Zip(offsets, (entry, offset) => entry.Weight == 0 ? 0 : entry.Weight * ValueOf(offset, entry.Parameter)).Sum(),
        };
        return core + Entries.Zip(y, (entry, value) => entry.Cost * value).Sum();
    }

    /// <summary>The largest distance from a constraint, over 1 plus the size of the entries that it concerns.</summary>
    public double Miss(double[] y, double[] sizes)
    {
        double[] offsets = Offsets(y);
        double MissOf(Entry entry, int i)
        {
            double ofCore = Core == Core.Poisson ? -offsets[i] : Core == Core.SoftDual ? Math.Abs(offsets[i]) - 1 : 0;
            return Math.Max(ofCore, Math.Max(entry.Lower - y[i], y[i] - entry.Upper)) / (1 + Math.Abs(sizes[i]));
        }

        double ofAll = Core switch
        {
            Core.GroupBall => Lengths(offsets).Max() - Radius,
            Core.L2Ball => Math.Sqrt(offsets.Sum(offset => offset * offset)) - Radius,
            Core.L1Ball => offsets.Sum(Math.Abs) - Radius,
            Core.Simplex => Math.Max(-offsets.Min(), Math.Abs(offsets.Sum() - Radius)),
            _ => 0,
        };
        double size = 1 + Math.Max(Radius, sizes.DefaultIfEmpty().Max(Math.Abs));
        return Entries.Select(MissOf).Append(ofAll / size).Append(0).Max();
    }

    private static IEnumerable<double> Lengths(double[] y) =>
        Enumerable.Range(0, y.Length / 2).Select(i => double.Hypot(y[i], y[i + (y.Length / 2)]));

    private double[] Offsets(double[] y) => [.. Entries.Zip(y, (entry, value) => value - entry.Centre)];

    private double[] Of(Func<Entry, double> field) => [.. Entries.Select(field)];

    private double ValueOf(double y, double parameter) => Core switch
    {
        Core.Squared or Core.SoftDual => y * y / 2,
        Core.L1 => Math.Abs(y),
        Core.Huber => Math.Abs(y) <= parameter ? y * y / (2 * parameter) : Math.Abs(y) - (parameter / 2),
        Core.Hinge => Math.Max(0, 1 - (parameter * y)),
        Core.Logistic => Math.Log(1 + Math.Exp(-parameter * y)),
        Core.Poisson => y - parameter + (parameter > 0 ? parameter * Math.Log(parameter / y) : 0),
        Core.SquaredHinge => Math.Pow(Math.Max(y, 0), 2),
        _ => 0,
    };
}
