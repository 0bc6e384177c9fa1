using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>An operator that is kept as the entries of a matrix, so that the methods for matrices go first.</summary>
internal abstract class StoredMatrixBlock(string name) : WholeOperatorBlock(name, InputKind.Flat)
{
    public sealed override Spectrum SpectrumOf(Node node) => Spectrum.Unknown;
}

/// <summary>A dense or sparse matrix.</summary>
internal class MatrixBlock() : StoredMatrixBlock("Matrix");

/// <summary>An R with RᵀR = Q. No member returns it.</summary>
internal class MatrixRootBlock() : StoredMatrixBlock("root");

/// <summary>The differences along the edges of a graph.</summary>
internal class EdgeDifferencesBlock() : StoredMatrixBlock("EdgeDifferences");
