using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>Σ yᵢ log yᵢ.</summary>
internal sealed class NegativeEntropyBlock() : FusedFunctionBlock("NegativeEntropy")
{
    public override Piece[] Read(FunctionSite site) => site.Singly(piece => piece with { Atom = new EntropyAtom() });
}

/// <summary>y log y on y ≥ 0, with 0 log 0 = 0.</summary>
internal sealed class EntropyAtom : SeparableAtom
{
    public override AtomTraits Traits => AtomTraits.None with { Size = 1 };

    public override HalfLine Domain => new("NegativeEntropy", Least: 0);

    public override SlopeRange Slopes => new(-Infinity, Infinity);

    public override Expr? Smoothness => null;

    public override Expr Value(Expr y) => y * Log(Max(y, Tiny));

    public override Expr Derivative(Expr y) => 1 + Log(Max(y, Tiny));

    public override Expr SecondDerivative(Expr y) => 1 / Max(y, Tiny);

    public override Expr Prox(Expr y, Expr step)
    {
        Expr positive = Max(step, Square(Epsilon));
        return positive * Exp(ExponentialAtom.LogOmega((y / positive) - 1 - Log(positive)));
    }

    protected override Expr InverseDerivative(Expr u, Expr weight) => Exp((u / weight) - 1);
}
