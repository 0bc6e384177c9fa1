using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>The sums along one axis.</summary>
internal class SumAlongBlock() : WholeOperatorBlock("SumAlong", InputKind.Flat)
{
    public override Spectrum SpectrumOf(Node node) => Spectrum.Unknown;
}
