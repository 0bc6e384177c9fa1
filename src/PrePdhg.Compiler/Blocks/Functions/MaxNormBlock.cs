using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>max |yᵢ|.</summary>
internal class MaxNormBlock() : WholeFunctionBlock("MaxNorm")
{
    public override bool IsIndicator => false;

    public override string Notation(Node node, string y) => $"‖{y}‖∞";
}
