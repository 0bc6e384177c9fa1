using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The indicator of y ≥ 0.</summary>
internal sealed class NonNegativeBlock() : FusedFunctionBlock("NonNegative")
{
    public override Piece[] Read(FunctionSite site) => site.Singly(piece => piece with { Lower = [0] });

    public override string Notation(Node node, string y) => $"[{y} ≥ 0]";
}
