using PrePdhg.Compiler.Ir;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>The least and the greatest slope of a function. Its conjugate is finite at an end that is.</summary>
internal sealed record SlopeRange(Expr Low, Expr High);

/// <summary>The domain y ≥ 0.</summary>
/// <param name="Name">The function's, for messages.</param>
/// <param name="Least">Zero, or a point just above it if the function is infinite at zero.</param>
internal sealed record HalfLine(string Name, Expr Least);

/// <summary>
/// A function of one number, as the curve that the loops, coordinate descent and the interior-point method all read.
/// It is strictly convex and twice differentiable inside its domain, or else a <see cref="KneeAtom"/>.
/// </summary>
internal abstract class SeparableAtom : Atom
{
    /// <summary>None if it is finite everywhere.</summary>
    public abstract HalfLine? Domain { get; }

    /// <summary>On a half-line the low end is −∞.</summary>
    public abstract SlopeRange Slopes { get; }

    /// <summary>The Lipschitz constant of the derivative, if there is one.</summary>
    public abstract Expr? Smoothness { get; }

    public sealed override FunctionKind Kind => Domain is null ? FunctionKind.Finite : FunctionKind.Restricted;

    public sealed override bool HasClosedConjugate => true;

    // Its slope passes all bounds as the argument runs off, and not only at the edge of its domain.
    private bool IsSuperlinear => Slopes.High.Is(double.PositiveInfinity) || (Domain is null && Slopes.Low.Is(double.NegativeInfinity));

    public abstract Expr Value(Expr y);

    public abstract Expr Derivative(Expr y);

    public abstract Expr SecondDerivative(Expr y);

    /// <summary>The step may be zero.</summary>
    public abstract Expr Prox(Expr y, Expr step);

    /// <summary>The slopes of weight · atom. A zero weight leaves those of the domain's indicator.</summary>
    public SlopeRange WeightedSlopes(Expr weight)
    {
        Expr Weighted(Expr slope) => slope.Op == Op.Constant && double.IsInfinity(slope.Number)
            ? IfLess(0, weight, slope, 0)
            : weight * slope;

        return new SlopeRange(Domain is null ? Weighted(Slopes.Low) : -Infinity, Weighted(Slopes.High));
    }

    /// <summary>A point where weight · atom has the slope <paramref name="u"/>, which must lie in its range.</summary>
    public Expr PointWithSlope(Expr u, Expr weight)
    {
        if (!IsSuperlinear) return InverseDerivative(u, weight);

        // Under a small weight the point overflows, and ∞ − ∞ would spoil a conjugate that is merely huge.
        Expr far = 1 / Sqrt(Tiny);
        return Clamp(InverseDerivative(u, Max(weight, Tiny)), -far, far);
    }

    public Expr ProjectOnDomain(Expr y) => Domain is null ? y : Max(y, Domain.Least);

    /// <summary>u · y − weight · atom(y − shift), whose largest value over y is the conjugate at u.</summary>
    public virtual Expr Tilted(Expr u, Expr y, Expr shift, Expr weight) => (u * y) - (weight * Value(y - shift));

    public sealed override Expr Value(RoutineBuilder routine, Expr[] y) => Value(y[0]);

    public sealed override Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step) => [Prox(y[0], step)];

    public sealed override Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y) => [ProjectOnDomain(y[0])];

    // Piece works it out together with the box.
    public sealed override Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight) => null;

    /// <summary>The y that solves weight · Derivative(y) = u. It must be finite at the ends of the range, and for a zero weight.</summary>
    protected abstract Expr InverseDerivative(Expr u, Expr weight);
}
