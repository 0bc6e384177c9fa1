using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>One function for each entry of the first axis.</summary>
internal sealed class SeparableBlock() : FusedFunctionBlock("Separable")
{
    public override bool TakesComplex => true;

    public override Piece[] Read(FunctionSite site)
    {
        Node[] parts = site.Node[0].Arguments;
        return [.. parts.SelectMany((part, index) => (site.Slot(index, parts.Length) with { Node = part }).Read())];
    }

    public override string Notation(Node node, string y) =>
        string.Join(" + ", node[0].Arguments.Select((part, i) => NotationOf(part, $"({y})[{i}]")));

    public override void RequireAxes(Node node, Space space, int depth)
    {
        Node[] parts = node[0].Arguments;
        if (parts.Length == 0) throw new PlanException("Separable needs at least one function.", node);
        SpaceInference.Require(space, [.. space.Axes.Take(depth), parts.Length], node);
        foreach (Node part in parts) Of(part).RequireAxes(part, space, depth + 1);
    }
}
