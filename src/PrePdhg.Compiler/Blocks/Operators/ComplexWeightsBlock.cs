using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>Multiplies each entry by its own complex number.</summary>
internal class ComplexWeightsBlock() : WholeOperatorBlock("ComplexWeights", InputKind.Complex)
{
    public override Spectrum SpectrumOf(Node node) => Spectrum.Unknown;
}
