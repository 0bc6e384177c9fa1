using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The sum of <see cref="KneeAtom.Huber"/> over the entries.</summary>
internal sealed class HuberBlock() : FusedFunctionBlock("Huber")
{
    public override bool TakesComplex => true;

    public override Piece[] Read(FunctionSite site)
    {
        Expr[] widths = site.Values(0, "width", Rule.Positive);
        Atom AtomOf(Expr width) => site.IsComplex ? new GroupHuberAtom(width) : KneeAtom.Huber(width);
        return Array.ConvertAll(site.Grouped(0, null), piece => piece with { Atom = AtomOf(widths[piece.Components[0]]) });
    }
}
