using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>An operator made of forward differences, which are zero at the far edge unless they wrap around.</summary>
/// <param name="name">The member.</param>
/// <param name="rank">Its axes. Without it, the arguments are a spacing for each axis and then the edges.</param>
internal abstract class DifferenceBlock(string name, int? rank) : FusedOperatorBlock(name)
{
    /// <summary>The gradient, with the direction axis first.</summary>
    protected Stencil GradientOf(OperatorSite site)
    {
        Node node = site.Node;
        int axes = rank ?? node.Arguments.Length - 1;
        Expr[] spacing = Each.Of(axes, axis =>
            rank is null ? site.Storage.Number(node[axis], "spacing", "grid spacing", Rule.Positive) : 1);
        StencilTap[] taps = [.. spacing.SelectMany((step, axis) => Stencil.Difference(axis, 0, Offset.Along(axis, axes), 1 / step))];
        bool isPeriodic = rank is null && node[axes].Integer == 1;
        return new Stencil("∇", axes, [], axes == 1 ? [] : [axes], taps, isPeriodic) { IsGradient = true };
    }
}

/// <summary>∇.</summary>
internal abstract class GradientBlock(string name, int? rank) : DifferenceBlock(name, rank)
{
    public override Linear Read(OperatorSite site) => site.Apply(GradientOf(site));
}

internal sealed class Gradient1DBlock() : GradientBlock("Gradient1D", 1);

internal sealed class Gradient2DBlock() : GradientBlock("Gradient2D", 2);

internal sealed class Gradient3DBlock() : GradientBlock("Gradient3D", 3);

internal sealed class SpacedGradientBlock() : GradientBlock("Gradient", null);
