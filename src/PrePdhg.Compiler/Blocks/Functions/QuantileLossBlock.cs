using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>Σ max(level · (tᵢ − yᵢ), (1 − level) · (yᵢ − tᵢ)), for targets t.</summary>
internal sealed class QuantileLossBlock() : FusedFunctionBlock("QuantileLoss")
{
    public override Piece[] Read(FunctionSite site)
    {
        Expr[] levels = site.Values(0, "level", Rule.Share);
        KneeAtom AtomOf(Expr level) => new(place: 0, new SlopeRange(-level, 1 - level), width: 0);
        return site.Singly(
            site.Values(1, "targets", Rule.Finite),
            (piece, target) => piece with { Atom = AtomOf(levels[piece.Components[0]]), Shift = [target] });
    }
}
