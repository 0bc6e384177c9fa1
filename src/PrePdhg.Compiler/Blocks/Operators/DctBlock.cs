namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>The orthonormal DCT-II.</summary>
internal class DctBlock() : WholeOperatorBlock("Dct")
{
    public override bool HasFastGram => true;
}
