using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The sum of <see cref="PoissonAtom"/> over the entries.</summary>
internal sealed class PoissonBlock() : FusedFunctionBlock("Poisson")
{
    public override Piece[] Read(FunctionSite site) =>
        site.Singly(site.Values(0, "counts", Rule.NonNegative), (piece, count) => piece with { Atom = new PoissonAtom(count) });
}

/// <summary>y − n + n log(n/y) on y ≥ 0, with 0 log 0 = 0.</summary>
internal sealed class PoissonAtom(Expr count) : SeparableAtom
{
    public override AtomTraits Traits => AtomTraits.None with { Minimiser = count, Size = count, Cancellation = count };

    public override HalfLine Domain => new("Poisson", Least: Epsilon * count);

    // Where there are counts, slope 1 is only reached at infinity.
    public override SlopeRange Slopes => new(-Infinity, IfLess(0, count, 1 - (4 * Epsilon), 1));

    public override Expr? Smoothness => null;

    public override Atom WithoutHiddenData(Func<Expr, Expr> shown) => new PoissonAtom(shown(count));

    public override Expr Value(Expr y) => y - count + Logarithmic(y);

    public override Expr Derivative(Expr y) => 1 - (count / Max(y, Tiny));

    public override Expr SecondDerivative(Expr y) => count / Max(Square(y), Tiny);

    public override Expr Prox(Expr y, Expr step) => PositiveRoot(0.5 * (y - step), step * count);

    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) =>
        [weight - PositiveRoot(0.5 * (weight - z[0]), step * weight * count)];

    // Near slope 1 the point is far out, where the two linear parts would cancel.
    public override Expr Tilted(Expr u, Expr y, Expr shift, Expr weight) =>
        (u * shift) + ((u - weight) * (y - shift)) + (weight * (count - Logarithmic(y - shift)));

    protected override Expr InverseDerivative(Expr u, Expr weight) => ProjectOnDomain(weight * count / Max(weight - u, Tiny));

    // Of p² − 2·half·p = product. The two forms are equal; each avoids cancellation on its side.
    private static Expr PositiveRoot(Expr half, Expr product)
    {
        Expr root = Sqrt(Square(half) + product);
        return IfLess(half, 0, product / (root - half), half + root);
    }

    // Undoing a shift can round the domain's edge down to zero.
    private Expr Logarithmic(Expr y) => IfLess(0, count, count * Log(count / ProjectOnDomain(y)), 0);
}
