using static PrePdhg.Functions;

namespace PrePdhg.Tests.Blocks;

/// <summary>Entry i's share of a formula on an array of shape [2, 2].</summary>
internal delegate Jet Share(Jet[] y, int i);

/// <summary>What a function treats as one.</summary>
internal enum Ties { Entries, Groups, Whole }

/// <summary>A function on arrays of shape [2, 2] beside its naive formula. Each rule is applied to both.</summary>
internal sealed record Twin(ConvexFunction Block, Ties Ties = Ties.Entries)
{
    // Steeper than any slope in the tests, which makes the penalty exact.
    private const double Penalty = 1e4;

    public Share Value { get; init; } = (_, _) => 0;

    /// <summary>How far y lies outside the domain, boxes apart.</summary>
    public Share Miss { get; init; } = (_, _) => 0;

    /// <summary>How far it lies outside the boxes, which a zero in an array of weights lifts.</summary>
    public Share BoxMiss { get; init; } = (_, _) => 0;

    /// <summary>Whether the library has a formula for the conjugate's value.</summary>
    public bool HasConjugate { get; init; } = true;

    /// <summary>Whether its conjugate stays known when a box is added.</summary>
    public bool IsPlain { get; init; } = true;

    public double ValueAt(double[] y) => Jet.Sum(i => Value(Jet.Each(k => y[k]), i)).Value;

    public double MissAt(double[] y) => Jet.Sum(i => Miss(Jet.Each(k => y[k]), i) + BoxMiss(Jet.Each(k => y[k]), i)).Value;

    public Jet Penalised(Jet[] y) => Jet.Sum(i => Value(y, i) + (Penalty * (Miss(y, i) + BoxMiss(y, i))));

    public Twin Times(double factor) => this with { Block = factor * Block, Value = (y, i) => factor * Value(y, i) };

    /// <summary>One weight for each column, which is one for each group.</summary>
    public Twin Times(double[] weights) => this with
    {
        Block = (Values)weights * Block,
        Value = (y, i) => weights[i % 2] * Value(y, i),
        BoxMiss = (y, i) => weights[i % 2] > 0 ? BoxMiss(y, i) : 0,
    };

    public Twin Around(double[] centre)
    {
        Share Moved(Share share) => (y, i) => share([y[0] - centre[0], y[1] - centre[1], y[2] - centre[2], y[3] - centre[3]], i);
        return this with { Block = Block.Around(centre), Value = Moved(Value), Miss = Moved(Miss), BoxMiss = Moved(BoxMiss) };
    }

    public Twin PlusLinear(double[] c) => this with { Block = Block + Linear(c), Value = (y, i) => Value(y, i) + (c[i] * y[i]) };

    public Twin PlusQuadratic(double q, double[] m) =>
        this with { Block = (q * SquaredL2.Around(m)) + Block, Value = (y, i) => Value(y, i) + (0.5 * q * (y[i] - m[i]) * (y[i] - m[i])) };

    public Twin PlusBox(double[] lower, double[] upper) =>
        this with
        {
            Block = Block + Box(lower, upper),
            BoxMiss = (y, i) => BoxMiss(y, i) + Jet.Outside(y[i], lower[i], upper[i]),
            HasConjugate = HasConjugate && IsPlain,
        };

    /// <summary>This function on the first row and the other on the second.</summary>
    public Twin Above(Twin other) => this with
    {
        Block = Separable(Block, other.Block),
        Value = (y, i) => (i < 2 ? this : other).Value(y, i),
        Miss = (y, i) => (i < 2 ? this : other).Miss(y, i),
        BoxMiss = (y, i) => (i < 2 ? this : other).BoxMiss(y, i),
    };
}
