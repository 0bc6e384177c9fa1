using PrePdhg.Compiler.Model.Pieces;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>Σ |yᵢ|.</summary>
internal sealed class L1Block() : FusedFunctionBlock("L1")
{
    public override bool TakesComplex => true;

    /// <summary>A piece for the size of each real or complex entry.</summary>
    public static Piece[] Moduli(FunctionSite site) => site.Grouped(0, site.IsComplex ? new GroupNormAtom() : KneeAtom.Huber(width: 0));

    public override Piece[] Read(FunctionSite site) => Moduli(site);

    public override string Notation(Node node, string y) => $"‖{y}‖₁";

    public override bool AbsorbsWeights(Node node) => true;
}
