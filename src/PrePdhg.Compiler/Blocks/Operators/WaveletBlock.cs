using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>An orthogonal wavelet transform.</summary>
internal class WaveletBlock() : WholeOperatorBlock("Wavelet", InputKind.Lines)
{
    public override Spectrum SpectrumOf(Node node) => Spectrum.Orthogonal;
}
