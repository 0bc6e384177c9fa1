using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>The orthonormal DCT-II.</summary>
internal class DctBlock() : WholeOperatorBlock("Dct", InputKind.Lines)
{
    public override Spectrum SpectrumOf(Node node) => Spectrum.Orthogonal;
}
