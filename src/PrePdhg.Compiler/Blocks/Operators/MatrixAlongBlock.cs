using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>A matrix applied to every line along one axis.</summary>
internal class MatrixAlongBlock() : WholeOperatorBlock("MatrixAlong", InputKind.Flat)
{
    public override Spectrum SpectrumOf(Node node) => Spectrum.Unknown;
}

/// <summary>The same for a complex matrix.</summary>
internal class ComplexMatrixAlongBlock() : WholeOperatorBlock("complex MatrixAlong", InputKind.Complex)
{
    public override Spectrum SpectrumOf(Node node) => Spectrum.Unknown;
}
