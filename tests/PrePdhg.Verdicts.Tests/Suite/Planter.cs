namespace PrePdhg.Verdicts.Tests;

/// <summary>A function together with a slope that it has at the planted point.</summary>
internal sealed record Sloped(Part Part, double[] Slope);

/// <summary>Makes functions that have known slopes at given points. Numbers are eighths, so both precisions hold them exactly.</summary>
/// <param name="random">The source of choices.</param>
/// <param name="margin">What scales the room beside inactive bounds.</param>
internal sealed class Planter(Random random, double margin)
{
    public double Number() => random.Next(-16, 17) / 8.0;

    public double Positive() => random.Next(2, 17) / 8.0;

    public double Sign() => (2 * random.Next(2)) - 1;

    public bool Chance(int oneIn) => random.Next(oneIn) == 0;

    /// <summary>Bounds of which some are active. An entry of zero always lies on its lower bound.</summary>
    public Sloped Box(double[] y, bool hasEquations)
    {
        (Entry Entry, double Slope) Bound(double value)
        {
            var free = new Entry { Planted = value, Lower = value - (margin * Positive()), Upper = value + (margin * Positive()) };
            return (value == 0 ? 0 : random.Next(hasEquations ? 6 : 5)) switch
            {
                0 => (free with { Lower = value }, -Positive()),
                1 => (free with { Upper = value }, Positive()),
                5 => (free with { Lower = value, Upper = value }, Number()),
                _ => (free, 0),
            };
        }

        return Gather(Core.None, y.Select(Bound));
    }

    /// <summary>The function of this kind that has the given slopes. Where a slope is zero, the weight may be zero too.</summary>
    public Part Fit(Core core, double[] y, double[] slope) => new(core, [.. y.Zip(slope, (value, u) =>
    {
        var entry = new Entry { Planted = value, Centre = value };
        double weight = Math.Pow(2, random.Next(-1, 2));
        if (u == 0 && Chance(2)) return entry with { Weight = 0 };
        if (core == Core.Squared) return entry with { Weight = weight, Centre = value - (u / weight) };
        if (u != 0 && Chance(2)) return entry with { Weight = Math.Abs(u), Centre = value - (Math.Sign(u) * (1 + Positive())) };

        double steep = Math.Pow(2, Math.Ceiling(Math.Log2(Math.Abs(u) + 0.25)));
        return entry with { Weight = steep, Centre = core == Core.Huber ? value - (u / steep) : value };
    })]);

    /// <summary>A function of this kind with a slope of its own choosing.</summary>
    public Sloped Choose(Core core, double[] y) => core switch
    {
        Core.None => Box(y, hasEquations: true),
        Core.L21 or Core.GroupBall => Groups(core, y),
        >= Core.L2 => Coupled(core, y),
        _ => Gather(core, y.Select(value => Separable(core, value))),
    };

    /// <summary>Weighted absolute values without a centre.</summary>
    public Sloped Sparsity(double[] y) => Gather(Core.L1, y.Select(value =>
    {
        double weight = Positive();
        return (new Entry { Planted = value, Weight = weight }, weight * (value == 0 ? Number() / 4 : Math.Sign(value)));
    }));

    private static Sloped Gather(Core core, IEnumerable<(Entry Entry, double Slope)> entries)
    {
        (Entry Entry, double Slope)[] all = [.. entries];
        return new Sloped(new Part(core, [.. all.Select(each => each.Entry)]), [.. all.Select(each => each.Slope)]);
    }

    private (Entry Entry, double Slope) Separable(Core core, double y)
    {
        bool mayVanish = core is not (Core.Poisson or Core.SoftDual);
        double weight = mayVanish && Chance(5) ? 0 : Positive();
        double offset = core == Core.Poisson ? Positive() : core == Core.SoftDual ? Number() / 2 : Chance(3) ? 0 : Number();
        double parameter = core == Core.Poisson ? random.Next(5) : Sign();
        double slope = core switch
        {
            Core.Squared or Core.SoftDual => offset,
            Core.L1 => offset == 0 ? Number() / 4 : Math.Sign(offset),
            Core.Hinge => parameter * offset < 1 ? -parameter : 0,
            Core.Logistic => -parameter / (1 + Math.Exp(parameter * offset)),
            Core.Poisson => 1 - (parameter / offset),
            _ => 2 * Math.Max(offset, 0),
        };
        return (new Entry { Planted = y, Weight = weight, Centre = y - offset, Parameter = parameter }, weight * slope);
    }

    private Sloped Groups(Core core, double[] y)
    {
        int half = y.Length / 2;
        double LengthAt(int i) => double.Hypot(y[i % half], y[(i % half) + half]);
        double radius = Math.Max(Enumerable.Range(0, half).Max(LengthAt), 0.5);
        double weight = Positive();
        double SlopeAt(int i) => LengthAt(i) == 0 || (core == Core.GroupBall && LengthAt(i) < radius) ? 0 : weight * y[i] / LengthAt(i);
        Entry[] entries = [.. y.Select(value => new Entry { Planted = value, Weight = weight })];
        return new Sloped(new Part(core, entries, radius), [.. Enumerable.Range(0, y.Length).Select(SlopeAt)]);
    }

    private Sloped Coupled(Core core, double[] y)
    {
        double[] offsets = [.. y.Select((_, i) => i == 0 ? 2 : Chance(3) ? 0 : core == Core.Simplex ? Positive() : Number())];
        double length = Math.Sqrt(offsets.Sum(offset => offset * offset));
        double multiplier = Chance(3) ? 0 : Positive();
        double room = multiplier == 0 ? margin : 0;
        int largest = offsets.Count(offset => Math.Abs(offset) == 2);
        double[] slope = [.. offsets.Select(offset => core switch
        {
            Core.L2 => offset / length,
            Core.MaxNorm => Math.Abs(offset) == 2 ? offset / 2 / largest : 0,
            Core.L2Ball => multiplier * offset,
            Core.L1Ball => multiplier * (offset == 0 ? Number() / 4 : Math.Sign(offset)),
            _ => multiplier - (offset == 0 ? Positive() : 0),
        })];
        double radius = core == Core.L2Ball ? length + room : offsets.Sum(Math.Abs) + (core == Core.L1Ball ? room : 0);
        Entry[] entries = [.. y.Zip(offsets, (value, offset) => new Entry { Planted = value, Centre = value - offset })];
        return new Sloped(new Part(core, entries, radius), slope);
    }
}
