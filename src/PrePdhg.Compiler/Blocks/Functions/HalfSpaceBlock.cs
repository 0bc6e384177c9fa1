using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The indicator of ⟨normal, y⟩ ≤ offset.</summary>
internal class HalfSpaceBlock() : ResidualBlock("HalfSpace", FunctionKind.Indicator)
{
    public override bool TakesComplex => true;

    public override Piece OnRows(Expr target, Expr weight) => new([0]) { Upper = [target] };

    public override Piece[] Read(FunctionSite site)
    {
        Expr offset = site.Reader.Storage.Number(site.Node[1], "offset", "offset of HalfSpace", Rule.Finite);
        return site.Whole(new HalfSpaceAtom(site, site.Values(0, "normal", Rule.Finite), offset));
    }
}

/// <summary>It is fused around the sums ⟨normal, y⟩ and ‖normal‖².</summary>
internal sealed class HalfSpaceAtom(FunctionSite site, Expr[] normal, Expr offset) : WholeAtom(site, size: 0, AtomTraits.None)
{
    public override Expr[] Prox(RoutineBuilder routine, Expr[] y, Expr step) => ProjectOnDomain(routine, y);

    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) =>
        Beyond(routine, z, step * offset).Multiple * normal;

    public override Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y) => y - (Beyond(routine, y, offset).Multiple * normal);

    // The slopes form a ray, so no scaling brings an outside one in.
    public override Dual? Conjugate(RoutineBuilder routine, Expr[] u, Expr weight)
    {
        (Expr multiple, Expr squaredLength) = Beyond(routine, u, 0);
        Expr[] inside = multiple * normal;
        Expr[] squares = routine.Sums(this, u.SquaredNorm(), (u - inside).SquaredNorm());
        Expr gauge = IfLess(Square(32 * Epsilon) * squares[0], squares[1], Infinity, 0);
        return new Dual(inside, offset * inside.Dot(normal / squaredLength), gauge);
    }

    // The multiple of the normal by which y passes a level.
    private (Expr Multiple, Expr SquaredLength) Beyond(RoutineBuilder routine, Expr[] y, Expr level)
    {
        Expr[] sums = routine.Sums(this, normal.Dot(y), normal.SquaredNorm());
        return (Max(sums[0] - level, 0) / sums[1], sums[1]);
    }
}
