using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The indicator of y ≥ 0 with Σ yᵢ = total.</summary>
internal class SimplexBlock() : WholeFunctionBlock("Simplex", FunctionKind.Indicator, Grouping.None)
{
    public override WholeUses Uses => WholeUses.ConicForm;

    public override Piece[] Read(FunctionSite site) => site.Whole(site.Size(0, "total"));
}
