using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>√(Σ yᵢ²).</summary>
internal class L2Block() : WholeFunctionBlock("L2")
{
    public override bool IsIndicator => false;

    public override string Notation(Node node, string y) => $"‖{y}‖₂";
}
