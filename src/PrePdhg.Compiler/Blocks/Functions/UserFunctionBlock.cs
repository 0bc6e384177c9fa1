using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>A user's function of each entry. Its first argument names the type.</summary>
internal sealed class UserFunctionBlock() : PointwiseBlock("Pointwise")
{
    public override string TypeName(Node node) => node[0].Label!;

    public override Piece[] Read(FunctionSite site) =>
        site.Singly(
            site.Values(1, "parameter", Rule.Finite), (piece, parameter) => piece with { Atom = new CustomAtom(site.Node, parameter) });

    public override string Notation(Node node, string y) => $"Σ {node[0].Text}({y})";
}
