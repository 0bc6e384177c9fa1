using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The indicator that the matrices on the last two axes are symmetric and positive semidefinite.</summary>
internal class SemidefiniteConeBlock() : WholeFunctionBlock("SemidefiniteCone", FunctionKind.Indicator, Grouping.Matrices)
{
    public override WholeUses Uses => WholeUses.GroupWeights;

    public override Piece[] Read(FunctionSite site) => site.Whole(new WholeAtom(site, size: 0, AtomTraits.Cone));
}
