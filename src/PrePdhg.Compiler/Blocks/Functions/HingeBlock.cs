using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>The sum of <see cref="HingeAtom"/> over the entries.</summary>
internal sealed class HingeBlock() : FusedFunctionBlock("Hinge")
{
    public override Piece[] Read(FunctionSite site) =>
        site.Singly(site.Values(0, "labels", Rule.Sign), (piece, label) => piece with { Atom = new HingeAtom(label) });
}

/// <summary>max(0, 1 − label · y). A label is ±1, which makes its formulas shorter than those of any other knee.</summary>
internal sealed class HingeAtom(Expr label) : KneeAtom(place: label, SlopesFor(label), width: 0)
{
    public override AtomTraits Traits => AtomTraits.None with { Size = 1 };

    private Expr Label => Place;

    /// <summary>Those of a loss that falls with the margin label · y, at a rate of at most 1.</summary>
    public static SlopeRange SlopesFor(Expr label) => new(Min(-label, 0), Max(-label, 0));

    public override Expr Value(Expr y) => Max(1 - (Label * y), 0);

    public override Expr Prox(Expr y, Expr step) => y + (Label * Clamp(1 - (Label * y), 0, step));
}
