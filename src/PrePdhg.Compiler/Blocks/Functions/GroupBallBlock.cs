using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The indicator of a Euclidean ball for each group along the first axis. It is fused where that axis' length is known.</summary>
internal class GroupBallBlock() : WholeFunctionBlock("GroupBall", FunctionKind.Indicator, Grouping.FirstAxis)
{
    public override bool TakesComplex => true;

    public override Piece[] Read(FunctionSite site) => site.Axes.Length > 0
        ? site.Grouped(1, new GroupBallAtom(site.LocalSize(0, "radius")))
        : site.Whole(site.Size(0, "radius"));
}

/// <summary>The indicator of a group's Euclidean ball.</summary>
internal sealed class GroupBallAtom(Expr radius) : Atom
{
    public override FunctionKind Kind => FunctionKind.Indicator;

    public override AtomTraits Traits => AtomTraits.None with { Size = radius };

    public override bool HasClosedConjugate => true;

    public override Expr Value(RoutineBuilder routine, Expr[] y) => 0;

    public override Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step) => GroupNormAtom.Shrinkage(y, radius) * y;

    public override Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y) => GroupNormAtom.Shrinkage(y, radius) * y;

    public override Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight) => new(u, radius * Sqrt(u.SquaredNorm()), 0);
}
