using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The sum of the singular values.</summary>
internal class NuclearNormBlock() : WholeFunctionBlock("NuclearNorm")
{
    public override bool TakesComplex => true;

    public override bool IsIndicator => false;

    public override string Notation(Node node, string y) => $"‖{y}‖*";
}
