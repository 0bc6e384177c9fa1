using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>The user's own operator.</summary>
internal class MatrixFreeBlock() : WholeOperatorBlock("MatrixFree", InputKind.Flat)
{
    public override Spectrum SpectrumOf(Node node) => Spectrum.Unknown;
}
