using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The sum of <see cref="LogisticAtom"/> over the entries.</summary>
internal sealed class LogisticBlock() : PointwiseBlock("Logistic")
{
    public override string TypeName(Node node) => "global::PrePdhg.CompilerServices.LogisticLoss";

    public override Piece[] Read(FunctionSite site) =>
        site.Singly(site.Values(0, "labels", Rule.Sign), (piece, label) => piece with { Atom = new LogisticAtom(site.Node, label) });
}

/// <summary>log(1 + exp(−label · y)). Its prox is a Newton loop, so it is written as a user's function would be.</summary>
internal sealed class LogisticAtom(Node node, Expr label) : MarginAtom(label)
{
    public override Expr? Smoothness => 0.25;

    public override Knee Knee => new(0, 1, IsLogistic: true);

    public override Expr Value(Expr y) => Custom(new(node, "Value"), Label * y, 0);

    public override Expr Derivative(Expr y) => Label * (-1 / (1 + Exp(Label * y)));

    public override Expr Prox(Expr y, Expr step) => Label * Custom(new(node, "Prox"), Label * y, step, 0);

    // Moreau's identity cancels for a large z, and its rounding must not leave the range of slopes.
    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) =>
        [Clamp(base.ConjugateProx(routine, z, step, weight)[0], weight * LowSlope, weight * HighSlope)];

    public override Expr PointWithSlope(Expr u, Expr weight) => Label * (Log(Max(weight + (Label * u), Tiny)) - Log(Max(-(Label * u), Tiny)));
}
