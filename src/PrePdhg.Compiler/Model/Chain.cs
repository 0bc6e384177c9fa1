using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Model;

/// <summary>A model Σ fᵢ(xᵢ) + Σ wᵢ|xᵢ₊₁ − xᵢ| with piecewise quadratic fᵢ, which dynamic programming solves exactly.</summary>
/// <param name="F">The fᵢ. Its atom is a kink, or it has none.</param>
/// <param name="Link">The wᵢ.</param>
/// <param name="Gain">What the operator multiplies a difference by.</param>
internal sealed record Chain(Piece F, Expr Link, Expr Gain)
{
    /// <summary>None for any other model.</summary>
    public static Chain? Of(ProblemModel model)
    {
        if (model is not { Variables: [{ F.Pieces: [var f] }], Terms: [{ G.Pieces: [var g], Map: { GradientRank: 1 } map }] }) return null;

        if (g.Atom is not KneeAtom { IsKink: true, Traits.IsEven: true } norm) return null;
        if (g.IsCurved || g.HasBox || !g.Shift.AreZero() || !g.Linear.AreZero()) return null;
        if (!f.IsScalarCurve || f.Atom is not (null or KneeAtom { IsKink: true })) return null;

        Expr gain = map.Rows![0].Single(tap => tap.Offset != default).Weight.Unmasked();
        return new Chain(f, Expr.Abs(gain) * g.Weight * norm.Slopes.High, gain);
    }
}
