using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>A loss of the margin label · y, for labels ±1.</summary>
internal abstract class MarginAtom(Expr label) : SeparableAtom
{
    public override Expr Size => 1;

    public override Expr LowSlope => Min(-Label, 0);

    public override Expr HighSlope => Max(-Label, 0);

    protected Expr Label { get; } = label;
}
