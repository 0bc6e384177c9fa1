using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The indicator of y = b.</summary>
internal sealed class EqualToBlock() : FusedFunctionBlock("EqualTo")
{
    public override bool TakesComplex => true;

    public override Piece[] Read(FunctionSite site) =>
        site.Singly(site.Values(0, "target", Rule.Finite), (piece, b) => piece with { Lower = [b], Upper = [b] });

    public override string Notation(Node node, string y) => $"[{y} = {node[0].NameOr("b")}]";
}
