using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The sum of <see cref="HingeAtom"/> over the entries.</summary>
internal sealed class HingeBlock() : FusedFunctionBlock("Hinge")
{
    public override Piece[] Read(FunctionSite site) =>
        site.Singly(site.Values(0, "labels", Rule.Sign), (piece, label) => piece with { Atom = new HingeAtom(label) });
}

/// <summary>max(0, 1 − label · y).</summary>
internal sealed class HingeAtom(Expr label) : MarginAtom(label)
{
    public override Knee Knee => new(Label, 0);

    public override Expr Value(Expr y) => Max(1 - (Label * y), 0);

    public override Expr Prox(Expr y, Expr step) => y + (Label * Clamp(1 - (Label * y), 0, step));

    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) =>
        [Clamp(z[0] - (step * Label), weight * LowSlope, weight * HighSlope)];

    public override Expr PointWithSlope(Expr u, Expr weight) => Label;
}
