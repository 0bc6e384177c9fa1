using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>max |yᵢ|.</summary>
internal class MaxNormBlock() : WholeFunctionBlock("MaxNorm", FunctionKind.Norm, Grouping.None)
{
    public override string Notation(Node node, string y) => $"‖{y}‖∞";
}
