using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>An operator that only moves, repeats or drops entries.</summary>
internal abstract class ShapeBlock(string name) : WholeOperatorBlock(name, InputKind.Flat)
{
    public sealed override Spectrum SpectrumOf(Node node) => Spectrum.Unknown;
}

/// <summary>The same entries in another shape.</summary>
internal class ReshapeToBlock() : ShapeBlock("ReshapeTo");

/// <summary>A range of one axis.</summary>
internal class SliceAlongBlock() : ShapeBlock("SliceAlong");

/// <summary>Two axes swapped.</summary>
internal class TransposeAxesBlock() : ShapeBlock("TransposeAxes");

/// <summary>The entries repeated until they fill a shape.</summary>
internal class BroadcastToBlock() : ShapeBlock("BroadcastTo")
{
    public override bool Expands => true;
}
