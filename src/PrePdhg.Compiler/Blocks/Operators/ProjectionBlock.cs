using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>The integrals along the rays of a scan.</summary>
internal class ProjectionBlock() : WholeOperatorBlock("Projection")
{
    public override int LeastRank => 2;

    public override Spectrum SpectrumOf(Node node) => Spectrum.Smoothing;
}
