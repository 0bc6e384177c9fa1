using PrePdhg.Compiler.Model.Maps;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>−∇ᵀ∇, which is its own adjoint.</summary>
internal abstract class LaplacianBlock(string name, int rank) : DifferenceBlock(name, rank)
{
    public override Linear Read(OperatorSite site)
    {
        Stencil gradient = GradientOf(site);
        Linear differences = (site with { Transposed = false }).Apply(gradient);
        return new Scaled(-1, (site with { Input = differences, Transposed = true }).Apply(gradient));
    }
}

internal sealed class Laplacian1DBlock() : LaplacianBlock("Laplacian1D", 1);

internal sealed class Laplacian2DBlock() : LaplacianBlock("Laplacian2D", 2);

internal sealed class Laplacian3DBlock() : LaplacianBlock("Laplacian3D", 3);
