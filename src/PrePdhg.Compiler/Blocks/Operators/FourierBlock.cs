using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>The unitary discrete Fourier transform.</summary>
internal class FourierBlock() : WholeOperatorBlock("Fourier", InputKind.Complex)
{
    public override Spectrum SpectrumOf(Node node) => Spectrum.Orthogonal;
}
