using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>Removes a margin on every side.</summary>
internal class CropBlock() : WholeOperatorBlock("Crop", InputKind.Lines)
{
    public override Spectrum SpectrumOf(Node node) => Spectrum.Unknown;
}
