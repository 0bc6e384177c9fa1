using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The sum of <see cref="HuberAtom"/> over the entries.</summary>
internal sealed class HuberBlock() : FusedFunctionBlock("Huber")
{
    public override bool TakesComplex => true;

    public override Piece[] Read(FunctionSite site)
    {
        Expr[] widths = site.Values(0, "width", Rule.Positive);
        Atom AtomOf(Expr width) => site.IsComplex ? new GroupHuberAtom(width) : new HuberAtom(width);
        return Array.ConvertAll(site.Grouped(0, null), piece => piece with { Atom = AtomOf(widths[piece.Components[0]]) });
    }
}

/// <summary>y²/(2δ) up to |y| = δ, and |y| − δ/2 beyond.</summary>
internal sealed class HuberAtom(Expr width) : SeparableAtom
{
    public override bool IsEven => true;

    public override Expr? Smoothness => 1 / width;

    public override Knee Knee => new(0, width);

    public override Expr Value(Expr y) => Derivative(y) * (y - (0.5 * width * Derivative(y)));

    public override Expr Derivative(Expr y) => Clamp(y / width, -1, 1);

    public override Expr Prox(Expr y, Expr step) => y - Clamp(step / (width + step) * y, -step, step);

    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) =>
        [Clamp(weight / (weight + (step * width)) * z[0], -weight, weight)];

    public override Expr PointWithSlope(Expr u, Expr weight) => width * (u / Max(weight, Tiny));
}
