using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>A conjugate at the nearest slope where it is finite.</summary>
/// <param name="Slope">That slope.</param>
/// <param name="Value">The conjugate there.</param>
/// <param name="Gauge">Zero if the slope did not move, else what it must be divided by to lie inside, which is infinite if nothing helps.</param>
internal sealed record Dual(Expr[] Slope, Expr Value, Expr Gauge);

/// <summary>The one bend of a function of one number.</summary>
/// <param name="Place">Where it lies.</param>
/// <param name="Width">How far the argument goes while the slope grows by 1; zero for a kink.</param>
/// <param name="IsLogistic">Whether the slope follows a logistic curve of that scale, and not a straight line.</param>
internal sealed record Knee(Expr Place, Expr Width, bool IsLogistic = false);

/// <summary>
/// The core of a function block on one group of components, with no weight, shift or added term:
/// <see cref="Piece"/> handles those once for all blocks.
/// </summary>
internal abstract class Atom
{
    public virtual bool IsIndicator => false;

    /// <summary>Whether it is infinite somewhere.</summary>
    public virtual bool HasDomain => IsIndicator;

    /// <summary>Whether its domain may lack its edge, so that a projection lands a little inside.</summary>
    public virtual bool HasOpenDomain => false;

    /// <summary>Whether it grows with the size of each component and ignores their signs.</summary>
    public virtual bool IsEven => false;

    /// <summary>Whether it is |y|.</summary>
    public virtual bool IsAbsoluteValue => false;

    /// <summary>Whether doubling its argument doubles it, as for a norm.</summary>
    public virtual bool IsHomogeneous => false;

    /// <summary>Whether its conjugate is exact at every slope that the conjugate's prox returns.</summary>
    public virtual bool HasClosedConjugate => false;

    /// <summary>Where each component would like to be, if there is such a place.</summary>
    public virtual Expr? Minimiser => IsEven ? Expr.Zero : null;

    /// <summary>A size that is typical of its argument, or zero if it has none.</summary>
    public virtual Expr Size => 0;

    /// <summary>The radius of a Euclidean ball that holds all entries of its domain together, if it has one.</summary>
    public virtual Expr? Radius => null;

    /// <summary>How far apart two values of one entry can lie in its domain, if that is limited.</summary>
    public virtual double? Width => null;

    /// <summary>Whether it is the user's, so that its conjugate may be unknown and its formulas are only trusted near the iterate.</summary>
    public virtual bool IsOwn => false;

    /// <summary>How large the parts of its value are where they cancel.</summary>
    public virtual Expr Cancellation => 0;

    /// <summary>The atom with <paramref name="shown"/> applied to data that could overflow under a zero weight.</summary>
    public virtual Atom WithoutHiddenData(Func<Expr, Expr> shown) => this;

    /// <summary>The value, for an argument in its domain.</summary>
    public abstract Expr Value(RoutineBuilder routine, Expr[] y);

    public abstract Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step);

    /// <summary>The prox of step · (weight · atom)*, by Moreau's identity unless a block knows better.</summary>
    public virtual Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) => z - (step * Prox(routine, z / step, weight / step));

    public virtual Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y) => y;

    /// <summary>The conjugate of weight · atom, if it is known.</summary>
    public abstract Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight);
}

/// <summary>A function of one number. Its conjugate follows from its range of slopes and the point that has each.</summary>
internal abstract class SeparableAtom : Atom
{
    /// <summary>Its name for messages, if its domain is y ≥ 0. Otherwise it is finite everywhere.</summary>
    public virtual string? HalfLineName => null;

    public sealed override bool HasDomain => HalfLineName is not null;

    public sealed override bool HasClosedConjugate => true;

    public virtual Expr LowSlope => -1;

    public virtual Expr HighSlope => 1;

    /// <summary>The Lipschitz constant of the derivative, if there is one.</summary>
    public virtual Expr? Smoothness => null;

    /// <summary>How it passes from its low slope to its high one, if it is straight on both sides of that.</summary>
    public virtual Knee? Knee => null;

    public abstract Expr Value(Expr y);

    public abstract Expr Prox(Expr y, Expr step);

    /// <summary>A point where weight · atom has slope <paramref name="u"/>.</summary>
    public abstract Expr PointWithSlope(Expr u, Expr weight);

    /// <summary>u · y − weight · atom(y − shift), whose largest value over y is the conjugate at u.</summary>
    public virtual Expr Tilted(Expr u, Expr y, Expr shift, Expr weight) => (u * y) - (weight * Value(y - shift));

    public virtual Expr Derivative(Expr y) => throw new InvalidOperationException("The function is not smooth.");

    public sealed override Expr Value(RoutineBuilder routine, Expr[] y) => Value(y[0]);

    public sealed override Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step) => [Prox(y[0], step)];

    // Piece works it out together with the box.
    public sealed override Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight) => null;
}
