using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Operators;

/// <summary>Multiplies each entry by its own number.</summary>
internal abstract class DiagonalBlock(string name, string role, Rule rule) : FusedOperatorBlock(name)
{
    public override Linear Read(OperatorSite site)
    {
        Node given = site.Node[0];
        Linear input = site.Argument;
        var weights = new Argument(given, role, rule) { IsOnComplex = input.Space.IsComplex };
        return given.IsNumber ? new Scaled(site.Storage.Supplied(given.Label ?? "weight", weights), input) : new Weighted(weights, input);
    }
}

internal sealed class WeightsBlock() : DiagonalBlock("Weights", "weights of Weights", Rule.Factor);

internal sealed class MaskBlock() : DiagonalBlock("Mask", "mask", Rule.ZeroOrOne);
