using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>A conjugate at the nearest slope where it is finite.</summary>
/// <param name="Slope">That slope.</param>
/// <param name="Value">The conjugate there.</param>
/// <param name="Gauge">Zero if the slope did not move, else the divisor that brings it inside, or infinity if none does.</param>
internal sealed record Dual(Expr[] Slope, Expr Value, Expr Gauge);

/// <summary>
/// The core of a function block on one group of components, with no weight, shift or added term:
/// <see cref="Piece"/> handles those once for all blocks. Each fact about it is abstract, or follows from those that are.
/// </summary>
internal abstract class Atom
{
    public abstract FunctionKind Kind { get; }

    public abstract AtomTraits Traits { get; }

    /// <summary>Whether its conjugate is exact at every slope that the conjugate's prox returns.</summary>
    public abstract bool HasClosedConjugate { get; }

    public bool IsIndicator => Kind == FunctionKind.Indicator;

    public bool IsNorm => Kind == FunctionKind.Norm;

    public bool IsQuadratic => Kind == FunctionKind.LeastSquares;

    public bool IsOwn => Kind == FunctionKind.Own;

    /// <summary>Whether it may be infinite somewhere.</summary>
    public bool HasDomain => Kind is FunctionKind.Indicator or FunctionKind.Restricted or FunctionKind.Own;

    /// <summary>Whether its domain may lack its edge, so that a projection lands a little inside.</summary>
    public bool HasOpenDomain => IsOwn && this is not WholeAtom;

    /// <summary>The value, for an argument in its domain.</summary>
    public abstract Expr Value(RoutineBuilder routine, Expr[] y);

    public abstract Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step);

    public abstract Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y);

    /// <summary>The conjugate of weight · atom, if it is known.</summary>
    public abstract Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight);

    /// <summary>The prox of step · (weight · atom)*, by Moreau's identity unless a block has a cheaper form.</summary>
    public virtual Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) =>
        z - (step * Prox(routine, z / step, weight / step));

    /// <summary>The atom with <paramref name="shown"/> applied to data that could overflow under a zero weight.</summary>
    public virtual Atom WithoutHiddenData(Func<Expr, Expr> shown) => this;
}
