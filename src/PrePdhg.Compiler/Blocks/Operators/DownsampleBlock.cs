using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>Keeps evenly spaced entries.</summary>
internal class DownsampleBlock() : WholeOperatorBlock("Downsample", InputKind.Lines)
{
    public override Spectrum SpectrumOf(Node node) => Spectrum.Unknown;
}
