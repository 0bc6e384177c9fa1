using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The indicator of ⟨normal, y⟩ ≤ offset.</summary>
internal class HalfSpaceBlock() : WholeFunctionBlock("HalfSpace")
{
    public override bool IsIndicator => true;

    public override Piece OnRows(Expr target, Expr weight) => new([0]) { Upper = [target] };
}
