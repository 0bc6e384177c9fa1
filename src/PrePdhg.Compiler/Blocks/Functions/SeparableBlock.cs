using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>One function for each entry of the first axis.</summary>
internal sealed class SeparableBlock() : FusedFunctionBlock("Separable")
{
    public override Piece[] Read(FunctionSite site)
    {
        Node[] parts = site.Node[0].Arguments;
        int size = site.Components.Length / parts.Length;
        FunctionSite SiteOf(Node part, int index) => new(site.Reader, part, [.. site.Components.Skip(index * size).Take(size)], [.. site.Axes.Skip(1)]);
        return [.. parts.SelectMany((part, index) => SiteOf(part, index).Read())];
    }

    public override string Notation(Node node, string y) => string.Join(" + ", node[0].Arguments.Select((part, i) => NotationOf(part, $"({y})[{i}]")));

    public override void RequireAxes(Node node, Space space, int depth)
    {
        Node[] parts = node[0].Arguments;
        if (parts.Length == 0) throw new PlanException("Separable needs at least one function.", node);
        SpaceInference.Require(space, [.. space.Axes.Take(depth), parts.Length], node);
        foreach (Node part in parts) Of(part).RequireAxes(part, space, depth + 1);
    }
}
