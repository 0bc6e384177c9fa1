using PrePdhg.Compiler.Ir;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>The Euclidean norm of a group.</summary>
internal sealed class GroupNormAtom : Atom
{
    public override bool IsEven => true;

    /// <summary>What y is multiplied by to project it on the ball of that radius: exactly 1 inside.</summary>
    public static Expr Shrinkage(Expr[] y, Expr radius) => IfLess(Square(radius), y.SquaredNorm(), radius * InverseSqrt(Max(y.SquaredNorm(), Tiny)), 1);

    public override Expr Value(RoutineBuilder routine, Expr[] y) => Sqrt(y.SquaredNorm());

    public override Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step) => (1 - Shrinkage(y, step)) * y;

    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) => Project(z, weight);

    public override Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight)
    {
        Expr length = Sqrt(u.SquaredNorm());
        return new Dual(Project(u, weight), 0, IfLess((1 + (8 * Epsilon)) * weight, length, length / weight, 0));
    }

    // The projection without a branch, for duals: they need not stay exactly where they are.
    private static Expr[] Project(Expr[] y, Expr radius) => radius * InverseSqrt(Max(y.SquaredNorm(), Max(Square(radius), Tiny))) * y;
}

/// <summary>The indicator of a group's Euclidean ball.</summary>
internal sealed class GroupBallAtom(Expr radius) : Atom
{
    public override bool IsIndicator => true;

    public override Expr Size => radius;

    public override Expr Value(RoutineBuilder routine, Expr[] y) => 0;

    public override Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step) => GroupNormAtom.Shrinkage(y, radius) * y;

    public override Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y) => GroupNormAtom.Shrinkage(y, radius) * y;

    public override Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight) => new(u, radius * Sqrt(u.SquaredNorm()), 0);
}
