using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>The user's taps. The output is zero wherever one of them would leave the grid.</summary>
internal sealed class StencilBlock() : FusedOperatorBlock("Stencil")
{
    public const int MaxOffset = 64;

    public override Linear Read(OperatorSite site)
    {
        // Each tap is its offsets and then its weight.
        Node[] taps = site.Node[0].Arguments;
        if (taps.Length == 0) throw new PlanException("Stencil needs at least one tap.", site.Node);
        int rank = taps[0].Arguments.Length - 1;
        if (taps.SelectMany(tap => tap.Arguments.Take(rank)).Any(offset => offset.Integer is < -MaxOffset or > MaxOffset))
        {
            throw new PlanException(
                $"A tap of Stencil lies more than {MaxOffset} points away. Use Convolution or Matrix for so wide an operator.", site.Node);
        }

        Offset OffsetOf(Node tap) => new(rank > 2 ? tap[0].Integer : 0, rank > 1 ? tap[rank - 2].Integer : 0, tap[rank - 1].Integer);
        Expr WeightOf(Node tap) => site.Storage.Number(tap[rank], "tap", "tap weight of Stencil", Rule.Finite);
        Reach reach = taps.Aggregate(default(Reach), (all, tap) => all.With(Reach.Spanning(OffsetOf(tap))));
        return site.Apply(
            new Stencil("S", rank, [], [], [.. taps.Select(tap => new StencilTap(0, 0, OffsetOf(tap), reach, WeightOf(tap)))]));
    }
}
