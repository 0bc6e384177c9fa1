namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>The entries at given indices.</summary>
internal class SampleBlock() : WholeOperatorBlock("Sample")
{
    public override bool HasFastGram => false;
}
