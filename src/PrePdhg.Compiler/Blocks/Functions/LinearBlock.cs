using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>⟨c, y⟩.</summary>
internal sealed class LinearBlock() : FusedFunctionBlock("Linear")
{
    public override bool TakesComplex => true;

    public override Piece[] Read(FunctionSite site) =>
        site.Singly(site.Values(0, "coefficients", Rule.Finite), (piece, c) => piece with { Linear = [c] });

    public override string Notation(Node node, string y) => $"⟨{node[0].NameOr("c")}, {y}⟩";
}
