using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>A user's function of a whole array.</summary>
internal class WholeArrayBlock() : WholeFunctionBlock("WholeArray")
{
    public override bool IsIndicator => false;

    public override bool IsNorm => false;

    public override bool IsOwn => true;

    public override string Notation(Node node, string y) => $"{node[0].Label ?? "h"}({y})";
}
