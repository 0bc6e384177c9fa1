namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>Periodic convolution.</summary>
internal class ConvolutionBlock() : WholeOperatorBlock("Convolution")
{
    public override bool HasFastGram => true;
}
