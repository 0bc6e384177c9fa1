using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Syntax;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>A user's <c>IPointwiseFunction</c>.</summary>
internal sealed class CustomAtom(Node node, Expr parameter) : Atom
{
    public override FunctionKind Kind => FunctionKind.Own;

    public override AtomTraits Traits => AtomTraits.None;

    public override bool HasClosedConjugate => false;

    // Undoing a shift can round a point on the domain's edge to one outside.
    public override Expr Value(RoutineBuilder routine, Expr[] y) => ValueAt(ProjectOnDomain(routine, y)[0]);

    public override Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step) => [Custom(new(node, "Prox"), y[0], step, parameter)];

    // A tiny step leaves the projection. The textbook prox of a barrier loses that step in rounding and needs a larger one.
    public override Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y)
    {
        Expr IfInside(Expr point, Expr otherwise) => IfLess(ValueAt(point), Infinity, point, otherwise);
        return [IfInside(y[0], IfInside(Prox(routine, y, Square(Epsilon))[0], Prox(routine, y, 16 * Epsilon * Square(y[0]))[0]))];
    }

    // Infinite where the user gave no conjugate or the slope is outside its domain; Piece then falls back on the prox.
    public override Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight) =>
        new(u, weight * Custom(new(node, "Conjugate"), u[0] / weight, parameter), 0);

    private Expr ValueAt(Expr y) => Custom(new(node, "Value"), y, parameter);
}
