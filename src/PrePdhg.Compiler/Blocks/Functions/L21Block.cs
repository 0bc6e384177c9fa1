using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The sum of the Euclidean norms along the first axis. It is fused where that axis' length is known when compiling.</summary>
internal class L21Block() : WholeFunctionBlock("L21", FunctionKind.Norm, Grouping.FirstAxis)
{
    public override bool TakesComplex => true;

    public override Piece[] Read(FunctionSite site) => site.Axes.Length > 0 ? site.Grouped(1, new GroupNormAtom()) : site.Whole();

    public override string Notation(Node node, string y) => $"‖{y}‖₂,₁";
}

/// <summary>The Euclidean norm of a group.</summary>
internal sealed class GroupNormAtom : Atom
{
    public override FunctionKind Kind => FunctionKind.Norm;

    public override AtomTraits Traits => AtomTraits.Even;

    public override bool HasClosedConjugate => true;

    /// <summary>What y is multiplied by to project it on the ball of that radius: exactly 1 inside.</summary>
    public static Expr Shrinkage(Expr[] y, Expr radius) =>
        IfLess(Square(radius), y.SquaredNorm(), radius * InverseSqrt(Max(y.SquaredNorm(), Tiny)), 1);

    /// <summary>The projection without a branch, for duals: they need not stay exactly where they are.</summary>
    public static Expr[] Project(Expr[] y, Expr radius) => radius * InverseSqrt(Max(y.SquaredNorm(), Max(Square(radius), Tiny))) * y;

    public override Expr Value(RoutineBuilder routine, Expr[] y) => Sqrt(y.SquaredNorm());

    public override Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step) => (1 - Shrinkage(y, step)) * y;

    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) => Project(z, weight);

    public override Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y) => y;

    public override Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight)
    {
        Expr length = Sqrt(u.SquaredNorm());
        return new Dual(Project(u, weight), 0, IfLess((1 + (8 * Epsilon)) * weight, length, length / weight, 0));
    }
}
