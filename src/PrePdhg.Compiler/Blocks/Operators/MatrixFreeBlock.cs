using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>The user's own operator.</summary>
internal class MatrixFreeBlock() : WholeOperatorBlock("MatrixFree")
{
    public override bool IsFlat => true;

    public override Spectrum SpectrumOf(Node node) => Spectrum.Unknown;
}
