namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>A dense or sparse matrix.</summary>
internal class MatrixBlock() : WholeOperatorBlock("Matrix")
{
    public override bool HasFastGram => false;
}
