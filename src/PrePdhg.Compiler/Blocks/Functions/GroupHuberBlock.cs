using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>Huber's function of each Euclidean norm along the first axis. It is fused where that axis' length is known.</summary>
internal class GroupHuberBlock() : WholeFunctionBlock("GroupHuber", FunctionKind.Finite, Grouping.FirstAxis)
{
    public override bool TakesComplex => true;

    public override Piece[] Read(FunctionSite site) => site.Axes.Length > 0
        ? site.Grouped(1, new GroupHuberAtom(site.LocalSize(0, "width", Rule.Positive)))
        : site.Whole(site.Size(0, "width", Rule.Positive));
}

/// <summary>‖y‖²/(2δ) up to ‖y‖ = δ, and ‖y‖ − δ/2 beyond.</summary>
internal sealed class GroupHuberAtom(Expr width) : Atom
{
    public override FunctionKind Kind => FunctionKind.Finite;

    public override AtomTraits Traits => AtomTraits.Even;

    public override bool HasClosedConjugate => true;

    public override Expr Value(RoutineBuilder routine, Expr[] y) => KneeAtom.Huber(width).Value(Sqrt(y.SquaredNorm()));

    public override Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step) =>
        (1 - (step / Max(Sqrt(y.SquaredNorm()), width + step))) * y;

    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) =>
        GroupNormAtom.Project(weight / (weight + (step * width)) * z, weight);

    public override Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y) => y;

    public override Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight)
    {
        Dual ofNorm = new GroupNormAtom().Conjugate(routine, u, weight)!;
        return ofNorm with { Value = 0.5 * width * ofNorm.Slope.Dot(ofNorm.Slope / Max(weight, Tiny)) };
    }
}
