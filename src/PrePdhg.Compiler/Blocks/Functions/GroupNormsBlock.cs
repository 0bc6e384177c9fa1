using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The sum of the Euclidean norms of groups of any sizes.</summary>
internal class GroupNormsBlock() : WholeFunctionBlock("GroupNorms", FunctionKind.Norm, Grouping.None)
{
    public override WholeUses Uses => WholeUses.GroupWeights | WholeUses.ConicForm;
}
