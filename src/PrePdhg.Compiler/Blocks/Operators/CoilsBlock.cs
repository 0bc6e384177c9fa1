using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>The products with several complex maps, on a new first axis.</summary>
internal class CoilsBlock() : WholeOperatorBlock("Coils", InputKind.Complex)
{
    public override bool Expands => true;

    public override Spectrum SpectrumOf(Node node) => Spectrum.Unknown;
}
