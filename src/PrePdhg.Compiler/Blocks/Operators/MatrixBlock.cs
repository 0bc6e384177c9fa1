using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>A dense or sparse matrix.</summary>
internal class MatrixBlock() : WholeOperatorBlock("Matrix", InputKind.Flat)
{
    public override Spectrum SpectrumOf(Node node) => Spectrum.Unknown;
}
