using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>½ Σ yᵢ².</summary>
internal sealed class SquaredL2Block() : FusedFunctionBlock("SquaredL2")
{
    public override bool TakesComplex => true;

    public override Piece[] Read(FunctionSite site) => site.Singly(piece => piece with { Curvature = 1 });

    public override string Notation(Node node, string y) => $"½‖{y}‖²";
}
