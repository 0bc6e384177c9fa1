using PrePdhg.Compiler.Model.Maps;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>−∇ᵀ.</summary>
internal abstract class DivergenceBlock(string name, int? rank) : DifferenceBlock(name, rank)
{
    public override Linear Read(OperatorSite site) => new Scaled(-1, (site with { Transposed = !site.Transposed }).Apply(GradientOf(site)));
}

internal sealed class Divergence1DBlock() : DivergenceBlock("Divergence1D", 1);

internal sealed class Divergence2DBlock() : DivergenceBlock("Divergence2D", 2);

internal sealed class Divergence3DBlock() : DivergenceBlock("Divergence3D", 3);

internal sealed class SpacedDivergenceBlock() : DivergenceBlock("Divergence", null);
