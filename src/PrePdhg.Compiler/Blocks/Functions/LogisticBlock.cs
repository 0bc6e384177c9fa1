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
internal sealed class LogisticAtom(Node node, Expr label) : SeparableAtom
{
    public override AtomTraits Traits => AtomTraits.None with { Size = 1 };

    public override HalfLine? Domain => null;

    public override SlopeRange Slopes => HingeAtom.SlopesFor(label);

    public override Expr? Smoothness => 0.25;

    public override Expr Value(Expr y) => Custom(new(node, "Value"), label * y, 0);

    public override Expr Derivative(Expr y) => label * (-1 / (1 + Exp(label * y)));

    public override Expr SecondDerivative(Expr y) => 1 / (2 + Exp(label * y) + (1 / Exp(label * y)));

    public override Expr Prox(Expr y, Expr step) => label * Custom(new(node, "Prox"), label * y, step, 0);

    // Moreau's identity cancels for a large z, and its rounding must not leave the range of slopes.
    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) =>
        [Clamp(base.ConjugateProx(routine, z, step, weight)[0], weight * Slopes.Low, weight * Slopes.High)];

    protected override Expr InverseDerivative(Expr u, Expr weight) =>
        label * (Log(Max(weight + (label * u), Tiny)) - Log(Max(-(label * u), Tiny)));
}
