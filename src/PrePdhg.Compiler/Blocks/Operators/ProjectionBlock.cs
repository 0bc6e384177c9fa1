using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>The integrals along the rays of a scan.</summary>
internal class ProjectionBlock() : WholeOperatorBlock("Projection", InputKind.Planes)
{
    public override bool Expands => true;

    public override Spectrum SpectrumOf(Node node) => Spectrum.Smoothing;
}
