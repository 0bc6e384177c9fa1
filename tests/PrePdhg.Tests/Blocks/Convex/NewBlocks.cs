using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Tests.Blocks;

/// <summary>Functions that the library has never heard of, each written by the recipe in CONTRIBUTING.md.</summary>
internal static class NewBlocks
{
    public static ConvexFunction PositivePart { get; } = new(new PositivePartBlock());

    /// <summary>Σ 2|yᵢ|.</summary>
    public static ConvexFunction TwiceAbsolute { get; } =
        Of(nameof(TwiceAbsolute), new KneeAtom(place: 0, new SlopeRange(-2, 2), width: 0));

    /// <summary>Σ max(0, 1 − yᵢ)²/2.</summary>
    public static ConvexFunction SquaredHinge { get; } = Of(nameof(SquaredHinge), new KneeAtom(1, new SlopeRange(-Infinity, 0), width: 1));

    private static ConvexFunction Of(string name, Atom atom) => new(new AtomBlock(name, atom));

    private sealed class AtomBlock(string name, Atom atom) : FusedFunctionBlock(name)
    {
        public override Piece[] Read(FunctionSite site) => site.Singly(piece => piece with { Atom = atom });
    }
}

// The recipe's own text follows.
internal sealed class PositivePartBlock() : FusedFunctionBlock("PositivePart")
{
    public override Piece[] Read(FunctionSite site) =>
        site.Singly(piece => piece with { Atom = new KneeAtom(place: 0, new SlopeRange(0, 1), width: 0) });
}
