using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The sum of −log det Y over the symmetric matrices on the last two axes.</summary>
internal class NegativeLogDetBlock() : WholeFunctionBlock("NegativeLogDet", FunctionKind.Restricted, Grouping.Matrices)
{
    public override WholeUses Uses => WholeUses.GroupWeights;
}
