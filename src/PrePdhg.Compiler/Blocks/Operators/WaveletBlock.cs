namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>An orthogonal wavelet transform.</summary>
internal class WaveletBlock() : WholeOperatorBlock("Wavelet")
{
    public override bool HasFastGram => true;
}
