using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>A matrix applied to every line along one axis.</summary>
internal class MatrixAlongBlock() : WholeOperatorBlock("MatrixAlong")
{
    public override bool IsFlat => true;

    public override Spectrum SpectrumOf(Node node) => Spectrum.Unknown;
}
