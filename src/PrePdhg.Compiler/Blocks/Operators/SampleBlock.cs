using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>The entries at given indices.</summary>
internal class SampleBlock() : WholeOperatorBlock("Sample", InputKind.Flat)
{
    public override Spectrum SpectrumOf(Node node) => Spectrum.Unknown;
}
