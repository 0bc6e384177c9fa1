namespace PrePdhg.Verdicts.Tests;

internal enum Change { FarBounds, HugeCost, HiddenValues, IndependentBlock, Offset, RowScale, ColumnScale, FeatureShift }

/// <summary>A changed problem with its optimum, and what a point of it is worth and misses, worked out in the tidy one.</summary>
internal sealed record Changed(Instance Instance, double Optimum, Func<double[], double> Objective, Func<double[], double> Miss)
{
    /// <summary>How far rounding in the changed data may have moved the optimum.</summary>
    public double Blur { get; init; }
}

/// <summary>The changes that must move neither a problem's status nor its answer.</summary>
internal sealed class Changes(Random random, Instance tidy, double magnitude)
{
    public static bool Applies(Change change, Instance tidy)
    {
        Part[] parts = [tidy.F, tidy.G, tidy.H];
        bool isSeparable = tidy.F.Stretches
            && tidy.G.Stretches
            && tidy.Family is < Family.OnSimplex or Family.TvL1 or Family.DataAsTerm or Family.SlopeLimits or Family.Cut;
        return change switch
        {
            Change.FarBounds => parts.Any(part =>
                HasSlackRadius(part) || part.Entries.Any(entry => IsSlack(entry.Lower, entry) || IsSlack(entry.Upper, entry))),
            Change.HugeCost => tidy.HasCosts && tidy.F.Entries[0].Lower == 0,
            Change.HiddenValues => parts.Any(part => part.Entries.Any(entry => entry.Weight == 0)),
            Change.IndependentBlock => isSeparable,
            Change.Offset => tidy.HasIntercept || (tidy.IsOnGrid && tidy.Family != Family.Cut),
            Change.RowScale => !tidy.IsOnGrid && tidy.G.Stretches,
            Change.ColumnScale => !tidy.IsOnGrid && tidy.F.Stretches,
            _ => tidy.HasIntercept,
        };
    }

    public Changed Apply(Change change) => change switch
    {
        Change.FarBounds => AsItStands(Each(WithFarBounds)),
        Change.HugeCost => AsItStands(tidy with { F = tidy.F.With((entry, j) => j == 0 ? entry with { Cost = magnitude } : entry) }),
        Change.HiddenValues =>
            Same(Each(part => part.With((entry, _) => entry.Weight == 0 ? entry with { Centre = Sign() * magnitude } : entry))),
        Change.IndependentBlock => IndependentBlock(),
        Change.Offset => Offset(),
        Change.RowScale => RowScale(),
        Change.ColumnScale => ColumnScale(),
        _ => FeatureShift(),
    };

    private static bool IsSlack(double bound, Entry entry) => double.IsFinite(bound) && bound != entry.Planted;

    private static bool HasSlackRadius(Part part) =>
        part.Core is Core.L2Ball or Core.L1Ball
            && (part with { Radius = part.Radius - 0.5 }).Miss([.. part.Entries.Select(entry => entry.Planted)]) == 0;

    private static double[][] Map(double[][] matrix, Func<double, int, int, double> change) =>
        [.. matrix.Select((row, i) => row.Select((entry, j) => change(entry, i, j)).ToArray())];

    private static double[][] Diagonal(double[][] first, double[][] second) => first.Length == 0 ? [] :
        [.. first.Select(double[] (row) => [.. row, .. new double[row.Length]]), .. second.Select(double[] (row) =>
            [.. new double[row.Length], .. row])];

    private double Sign() => (2 * random.Next(2)) - 1;

    private double Factor() => Math.Pow(magnitude, Sign());

    private Instance Each(Func<Part, Part> change) => tidy with { F = change(tidy.F), G = change(tidy.G), H = change(tidy.H) };

    private Changed Same(Instance changed) => Mapped(changed, x => x);

    private Changed Mapped(Instance changed, Func<double[], double[]> back) =>
        new(changed, tidy.Optimum, x => tidy.Objective(back(x)), x => tidy.Miss(back(x)));

    // Other optima may lie beyond a bound that the planted one does not touch, so points are judged in the changed problem.
    private Changed AsItStands(Instance changed) => new(changed, tidy.Optimum, changed.Objective, changed.Miss);

    private Part WithFarBounds(Part part)
    {
        double Far() => magnitude > 1e29 && random.Next(2) == 0 && tidy.Family != Family.InHalfSpace ? double.PositiveInfinity : magnitude;
        Part wide = HasSlackRadius(part) ? part with { Radius = magnitude } : part;
        return wide.With((entry, _) => entry with
        {
            Lower = IsSlack(entry.Lower, entry) ? -Far() : entry.Lower,
            Upper = IsSlack(entry.Upper, entry) ? Far() : entry.Upper,
        });
    }

    // A copy whose x is larger by the magnitude, and whose objective is larger too or is not.
    private Changed IndependentBlock()
    {
        double factor = Factor();
        double worth = random.Next(2) == 0 ? 1 : factor;
        Part Joined(Part part)
        {
            Entry[] copies = [.. part.Entries.Select(entry => entry.Stretched(part.Core, factor))
                .Select(entry => entry with { Weight = worth * entry.Weight, Cost = worth * entry.Cost })];
            int half = part.Entries.Length / 2;
            bool hasDirections = ReferenceEquals(part, tidy.G) && tidy.IsOnGrid && part.Entries.Length > tidy.F.Entries.Length;
            return part with
            {
                Entries = hasDirections
                    ? [.. part.Entries[..half], .. copies[..half], .. part.Entries[half..], .. copies[half..]]
                    : [.. part.Entries, .. copies],
            };
        }

        int size = tidy.F.Entries.Length;
        Instance changed = Each(Joined) with
        {
            Shape = tidy.IsOnGrid ? [2, .. tidy.Shape] : [2 * size],
            A = Diagonal(tidy.A, tidy.A),
            B = Diagonal(tidy.B, tidy.B),
        };
        double[] Second(double[] x) => [.. x[size..].Select(entry => entry / factor)];
        return new Changed(
            changed,
            (1 + worth) * tidy.Optimum,
            x => tidy.Objective(x[..size]) + (worth * tidy.Objective(Second(x))),
            x => Math.Max(tidy.Miss(x[..size]), tidy.Miss(Second(x))))
        { Blur = 1e-14 * worth };
    }

    private Changed Offset()
    {
        double offset = Sign() * magnitude;
        Part Shifted(Part part) => part.With((entry, _) => entry.Shifted(offset));
        Changed changed = tidy.HasIntercept
            ? Mapped(tidy with { G = Shifted(tidy.G) }, x => [.. x[..^1], x[^1] - offset])
            : Mapped(tidy with { F = Shifted(tidy.F), H = Shifted(tidy.H) }, x => [.. x.Select(entry => entry - offset)]);

        // Data that is no eighth loses digits to the offset.
        bool isExact = tidy.F.Centres.Concat(tidy.G.Centres).Concat(tidy.H.Centres).All(centre => centre + offset - offset == centre);
        return changed with { Blur = isExact ? 0 : 1e-15 * magnitude * tidy.F.Entries.Length };
    }

    private Changed RowScale()
    {
        double[] factors = Factors(tidy.A.Length);
        return Same(tidy with
        {
            A = Map(tidy.A, (entry, i, _) => entry * factors[i]),
            G = tidy.G.With((entry, i) => entry.Stretched(tidy.G.Core, factors[i])),
        });
    }

    private Changed ColumnScale()
    {
        double[] factors = Factors(tidy.F.Entries.Length);
        Instance changed = tidy with
        {
            F = tidy.F.With((entry, j) => entry.Stretched(tidy.F.Core, factors[j])),
            A = Map(tidy.A, (entry, _, j) => entry / factors[j]),
            B = Map(tidy.B, (entry, _, j) => entry / factors[j]),
        };
        return Mapped(changed, x => [.. x.Select((entry, j) => entry / factors[j])]);
    }

    private double[] Factors(int count)
    {
        int surely = random.Next(count);
        return [.. Enumerable.Range(0, count).Select(index => index == surely || random.Next(4) == 0 ? Factor() : 1)];
    }

    private Changed FeatureShift()
    {
        int feature = random.Next(tidy.F.Entries.Length - 1);
        Instance changed = tidy with { A = Map(tidy.A, (entry, _, j) => j == feature ? entry + magnitude : entry) };
        return Mapped(changed, x => [.. x[..^1], Math.FusedMultiplyAdd(magnitude, x[feature], x[^1])]);
    }
}
