using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>The conjugate of a function, whose domain and slopes are those of the original, swapped.</summary>
internal sealed class ConjugateAtom(Piece original) : Atom
{
    public Piece Original { get; } = original;

    public override FunctionKind Kind => FunctionKind.Restricted;

    public override AtomTraits Traits => AtomTraits.None;

    public override bool HasClosedConjugate => false;

    public override Expr Value(RoutineBuilder routine, Expr[] y) => Original.Conjugate(routine, y, [], 1).Value;

    public override Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step) => Original.ConjugateProx(routine, y, Positive(step));

    public override Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y) => Original.Conjugate(routine, y, [], 1).Slope;

    public override Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight)
    {
        weight = Positive(weight);
        Expr[] asked = u / weight;
        Expr[] inside = Original.ProjectOnDomain(routine, asked);
        Expr rounding = Expr.Square(8 * Expr.Epsilon) * inside.SquaredNorm();
        Expr gauge = Expr.IfLess(rounding, (asked - inside).SquaredNorm(), Expr.Infinity, 0);
        return new Dual(weight * inside, weight * Original.Value(routine, inside), gauge);
    }

    // A zero weight leaves the indicator of the domain, which is the limit of small weights.
    private static Expr Positive(Expr weight) => Expr.IfLess(0, weight, weight, Expr.Square(Expr.Epsilon));
}
