using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The indicator of √(Σ yᵢ²) ≤ radius.</summary>
internal class L2BallBlock() : WholeFunctionBlock("L2Ball")
{
    public override bool IsIndicator => true;

    public override Piece[] Read(FunctionSite site) => site.Whole(site.Size(0, "radius"));
}
