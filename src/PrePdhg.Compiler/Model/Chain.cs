using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Model;

/// <summary>A model Σ fᵢ(xᵢ) + Σ wᵢ|xᵢ₊₁ − xᵢ| in which each fᵢ is piecewise quadratic, so that dynamic programming solves it exactly.</summary>
/// <param name="F">The fᵢ. Its atom is |y|, or it has none.</param>
/// <param name="Link">The wᵢ.</param>
/// <param name="Gain">What the operator multiplies a difference by.</param>
internal sealed record Chain(Piece F, Expr Link, Expr Gain)
{
    /// <summary>None for any other model.</summary>
    public static Chain? Of(ProblemModel model)
    {
        if (model is not { Variables: [{ F.Pieces: [var f] }], Terms: [{ G.Pieces: [var g], Map: { GradientRank: 1 } map }] }) return null;

        bool isPlainNorm = g is { Atom.IsAbsoluteValue: true, IsCurved: false, HasBox: false } && g.Shift.AreZero() && g.Linear.AreZero();
        if (!isPlainNorm || f.Atom is { IsAbsoluteValue: false } || f.Components.Length > 1) return null;

        Expr gain = map.Rows![0].Single(tap => tap.Offset != default).Weight.Unmasked();
        return new Chain(f, Expr.Abs(gain) * g.Weight, gain);
    }
}
