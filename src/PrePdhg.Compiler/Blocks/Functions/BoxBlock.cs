using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The indicator of lower ≤ y ≤ upper.</summary>
internal sealed class BoxBlock() : FusedFunctionBlock("Box")
{
    public override Piece[] Read(FunctionSite site)
    {
        Expr[] lower = site.Values(0, "lower", Rule.LowerBound, "lower bound of Box");
        Expr[] upper = site.Values(1, "upper", Rule.UpperBound);
        return site.Singly(piece => piece with { Lower = lower.Pick(piece.Components), Upper = upper.Pick(piece.Components) });
    }

    public override string Notation(Node node, string y) => $"[{node[0].NameOr("lower")} ≤ {y} ≤ {node[1].NameOr("upper")}]";
}
