using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>A user's function of a whole array.</summary>
internal class WholeArrayBlock() : WholeFunctionBlock("WholeArray", FunctionKind.Own, Grouping.None)
{
    public override string Notation(Node node, string y) => $"{node[0].NameOr("h")}({y})";
}
