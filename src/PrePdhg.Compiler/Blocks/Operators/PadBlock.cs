using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>Adds a margin on every side.</summary>
internal class PadBlock() : WholeOperatorBlock("Pad", InputKind.Lines)
{
    public override Spectrum SpectrumOf(Node node) => Spectrum.Unknown;
}
