using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>Σ |yᵢ|.</summary>
internal sealed class L1Block() : FusedFunctionBlock("L1")
{
    public override bool TakesComplex => true;

    /// <summary>A piece for the size of each real or complex entry.</summary>
    public static Piece[] Moduli(FunctionSite site) => site.Grouped(0, site.IsComplex ? new GroupNormAtom() : new AbsoluteAtom());

    public override Piece[] Read(FunctionSite site) => Moduli(site);

    public override string Notation(Node node, string y) => $"‖{y}‖₁";

    public override bool AbsorbsWeights(Node node) => true;
}

/// <summary>|y|.</summary>
internal sealed class AbsoluteAtom : SeparableAtom
{
    public override bool IsEven => true;

    public override bool IsAbsoluteValue => true;

    public override Knee Knee => new(0, 0);

    public override Expr Value(Expr y) => Abs(y);

    public override Expr Prox(Expr y, Expr step) => y - Clamp(y, -step, step);

    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) => [Clamp(z[0], -weight, weight)];

    public override Expr PointWithSlope(Expr u, Expr weight) => 0;
}
