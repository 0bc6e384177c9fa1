using PrePdhg.Compiler.Ir;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>
/// A piecewise linear-quadratic function: the largest u · (y − place) − width · u²/2 over a range of slopes u.
/// All its formulas follow from those numbers.
/// </summary>
/// <param name="place">Where it bends.</param>
/// <param name="slopes">Those on its two sides. An infinite one needs a positive width.</param>
/// <param name="width">How far y goes while the slope grows by 1. It is positive, or the constant 0 for a kink.</param>
internal class KneeAtom(Expr place, SlopeRange slopes, Expr width) : SeparableAtom
{
    public Expr Place { get; } = place;

    public Expr Width { get; } = width;

    public sealed override SlopeRange Slopes { get; } = slopes;

    public bool IsKink => Width.Is(0);

    public override AtomTraits Traits => IsEven ? AtomTraits.Even : AtomTraits.None with { Size = Abs(Place) };

    public sealed override HalfLine? Domain => null;

    public sealed override Expr? Smoothness => IsKink ? null : 1 / Width;

    private Expr Low => Slopes.Low;

    private Expr High => Slopes.High;

    private bool IsEven => Place.Is(0) && Low.Equals(-High);

    /// <summary>y²/(2δ) up to |y| = δ, and |y| − δ/2 beyond. For δ = 0 it is |y|.</summary>
    public static KneeAtom Huber(Expr width) => new(place: 0, new SlopeRange(-1, 1), width);

    public override Expr Value(Expr y)
    {
        if (IsKink) return IsEven ? High * Abs(y) : Max(Low * (y - Place), High * (y - Place));
        Expr slope = Derivative(y);
        return slope * (y - Place - (0.5 * Width * slope));
    }

    public sealed override Expr Derivative(Expr y) => IsKink ? IfLess(y, Place, Low, High) : Clamp((y - Place) / Width, Low, High);

    public sealed override Expr SecondDerivative(Expr y) => IfLess(Low, Derivative(y), IfLess(Derivative(y), High, Smoothness ?? 0, 0), 0);

    public override Expr Prox(Expr y, Expr step)
    {
        Expr share = IsKink ? 1 : step / (Width + step);
        SlopeRange moves = WeightedSlopes(step);
        return y - Clamp(share * (y - Place), moves.Low, moves.High);
    }

    public sealed override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight)
    {
        Expr share = IsKink ? 1 : weight / (weight + (step * Width));
        SlopeRange range = WeightedSlopes(weight);
        return [Clamp(share * (z[0] - (step * Place)), range.Low, range.High)];
    }

    protected sealed override Expr InverseDerivative(Expr u, Expr weight) => Place + (Width * (u / Max(weight, Tiny)));
}
