using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>√(Σ yᵢ²).</summary>
internal class L2Block() : WholeFunctionBlock("L2", FunctionKind.Norm, Grouping.None)
{
    public override bool TakesComplex => true;

    public override WholeUses Uses => WholeUses.ConicForm;

    public override Piece[] Read(FunctionSite site) => site.Whole(new EuclideanNormAtom(site));

    public override string Notation(Node node, string y) => $"‖{y}‖₂";
}

/// <summary>A function of the Euclidean norm of all entries, which is fused around that one sum.</summary>
internal abstract class EuclideanAtom(FunctionSite site, Expr size, AtomTraits traits) : WholeAtom(site, size, traits)
{
    /// <summary>What a vector of this length is multiplied by to project it on a ball: exactly 1 inside.</summary>
    protected static Expr Shrinkage(Expr length, Expr radius) => IfLess(radius, length, radius / length, 1);

    /// <summary>One point's part of the length, so that adding over the grid counts the length once.</summary>
    protected static Expr PartOf(Expr length, Expr[] y) => y.Dot(y / Max(length, Tiny));

    protected Expr LengthOf(RoutineBuilder routine, Expr[] y) => Sqrt(routine.Sums(this, y.SquaredNorm())[0]);
}

internal sealed class EuclideanNormAtom(FunctionSite site) : EuclideanAtom(site, size: 0, AtomTraits.None)
{
    public override Expr Value(RoutineBuilder routine, Expr[] y) => PartOf(LengthOf(routine, y), y);

    public override Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step) => (1 - Shrinkage(LengthOf(routine, y), step)) * y;

    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) =>
        Shrinkage(LengthOf(routine, z), weight) * z;

    public override Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight)
    {
        Expr length = LengthOf(routine, u);
        return new Dual(Shrinkage(length, weight) * u, 0, IfLess((1 + (32 * Epsilon)) * weight, length, length / weight, 0));
    }
}
