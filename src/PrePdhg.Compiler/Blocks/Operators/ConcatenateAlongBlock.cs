using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>The outputs of several operators end to end along one axis: the sum of two halves, each with zeros for the other.</summary>
internal class ConcatenateAlongBlock() : ShapeBlock("ConcatenateAlong")
{
    public override Linear Read(OperatorSite site)
    {
        Node[] parts = site.Node[1].Arguments;
        if (parts.Length == 0) throw new PlanException("ConcatenateAlong needs at least one operator.", site.Node);
        if (site.Transposed)
        {
            throw new PlanException(
                "ConcatenateAlong.Adjoint cannot know where the parts meet. Add the adjoints of the parts, each after a SliceAlong.",
                site.Node);
        }

        return Join(site.Node, Array.ConvertAll(parts, part => (site with { Node = part }).Read()));
    }

    private static Linear Join(Node node, Linear[] parts)
    {
        if (parts is [var only]) return only;

        Linear first = Join(node, [.. parts.Take(parts.Length / 2)]);
        Linear second = Join(node, [.. parts.Skip(parts.Length / 2)]);
        if (first.Space.IsComplex != second.Space.IsComplex) (first, second) = (first.AsComplex(), second.AsComplex());
        Opaque Placed(Linear part, Linear other, Side side) =>
            new(node, transposed: false, part, Space.Of(part.Space.IsComplex)) { Like = other, Side = side };
        return OperatorSum.Of(Placed(first, second, Side.Before), Placed(second, first, Side.After));
    }
}
