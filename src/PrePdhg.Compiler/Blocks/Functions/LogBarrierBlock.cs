using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>−Σ log yᵢ.</summary>
internal sealed class LogBarrierBlock() : FusedFunctionBlock("LogBarrier")
{
    public override Piece[] Read(FunctionSite site) => site.Singly(piece => piece with { Atom = new LogBarrierAtom() });
}

/// <summary>−log y on y > 0.</summary>
internal sealed class LogBarrierAtom : SeparableAtom
{
    public override AtomTraits Traits => AtomTraits.None with { Size = 1 };

    public override HalfLine Domain => new("LogBarrier", Least: Sqrt(Tiny));

    // The conjugate is infinite at slope 0, so the range stops short of it.
    public override SlopeRange Slopes => new(-Infinity, -Sqrt(Tiny));

    public override Expr? Smoothness => null;

    public override Expr Value(Expr y) => -Log(ProjectOnDomain(y));

    public override Expr Derivative(Expr y) => -1 / y;

    public override Expr SecondDerivative(Expr y) => 1 / Square(y);

    public override Expr Prox(Expr y, Expr step)
    {
        Expr root = Sqrt(Square(y) + (4 * step));
        return IfLess(y, 0, 2 * step / (root - y), 0.5 * (y + root));
    }

    protected override Expr InverseDerivative(Expr u, Expr weight) => weight / Max(-u, Tiny);
}
