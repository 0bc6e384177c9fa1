using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The sum of the singular values.</summary>
internal class NuclearNormBlock() : WholeFunctionBlock("NuclearNorm", FunctionKind.Norm, Grouping.Matrices)
{
    public override bool TakesComplex => true;

    public override string Notation(Node node, string y) => $"‖{y}‖*";
}
