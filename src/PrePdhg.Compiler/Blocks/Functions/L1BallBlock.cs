using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The indicator of Σ |yᵢ| ≤ radius.</summary>
internal class L1BallBlock() : WholeFunctionBlock("L1Ball", FunctionKind.Indicator, Grouping.None)
{
    public override Piece[] Read(FunctionSite site) => site.Whole(site.Size(0, "radius"));
}
