using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>The outputs of several operators on a new first axis: the sum of each, put in a slot of its own.</summary>
internal sealed class StackBlock() : FusedOperatorBlock("Stack")
{
    public override Linear Read(OperatorSite site)
    {
        Node[] parts = site.Node[0].Arguments;
        if (parts.Length == 0) throw new PlanException("Stack needs at least one operator.", site.Node);
        return Each.Of(parts.Length, i => ReadPart(site with { Node = parts[i] }, Slot(i, parts.Length))).Aggregate(OperatorSum.Of);
    }

    private static Stencil Slot(int index, int count) => new($"slot{index}", 0, [], [count], [new(index, 0, default, default, 1)]);

    // Without an input, reading the part raises the error that says so.
    private static Linear ReadPart(OperatorSite part, Stencil slot) => part.Transposed
        ? (part with { Input = (part with { Input = part.Input ?? part.Read() }).Apply(slot) }).Read()
        : (part with { Input = part.Read() }).Apply(slot);
}
