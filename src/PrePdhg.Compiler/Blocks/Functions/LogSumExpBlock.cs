using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The sum of log Σ exp yᵢ over the groups along the first axis.</summary>
internal class LogSumExpBlock() : WholeFunctionBlock("LogSumExp", FunctionKind.Finite, Grouping.FirstAxis)
{
    public override WholeUses Uses => WholeUses.GroupWeights | WholeUses.ConicForm | WholeUses.Hessian;

    public override Piece[] Read(FunctionSite site) => site.Whole(new WholeAtom(site, size: 0, AtomTraits.None with { Falls = true }));
}
