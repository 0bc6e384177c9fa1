using PrePdhg.Compiler.Blocks.Functions;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Model.Pieces;

// What a function does infinitely far away, which decides whether a problem has a solution.
internal sealed partial record Piece
{
    /// <summary>A point this far out is clamped to any finite end, and its square is still finite.</summary>
    private const double Far = 1e150;

    /// <summary>Whether it acts on one entry at a time.</summary>
    public bool IsSeparable => Components.Length == 1 && !IsWhole;

    /// <summary>Whether its conjugate has a formula, whatever the user supplied.</summary>
    public bool HasKnownConjugate => HasClosedConjugate || (!HasBox && Atom is not { IsOwn: true } or WholeAtom { AsksForConjugate: true });

    /// <summary>The indicator of its domain, or of a larger set that is as tight at <paramref name="near"/>.</summary>
    public Piece Domain(RoutineBuilder routine, Expr[] near)
    {
        var free = new Piece(Components);
        if (Atom is not { HasDomain: true })
        {
            return Components.Length == 1
                ? free with { Lower = Lower, Upper = Upper }
                : free with { Atom = new GroupNormAtom(), Weight = 0 };
        }

        if (!IsSeparable) return free with { Atom = Atom, Shift = Shift, Weight = 0 };

        // A user's formulas are only trusted near the iterate.
        Expr[] low = Atom is CustomAtom ? near : [-Far];
        Expr[] high = Atom is CustomAtom ? near : [Far];
        Expr lowest = Atom is SeparableAtom ? Max(Shift[0], Lower[0]) : ProjectOnDomain(routine, low)[0];
        Expr highest = ProjectOnDomain(routine, high)[0];
        return free with
        {
            Lower = [IfLess(low[0] + Blur(low[0]), lowest, lowest, Lower[0])],
            Upper = [IfLess(highest, high[0] - Blur(high[0]), highest, Upper[0])],
        };
    }

    /// <summary>The direction nearest to <paramref name="v"/> in which it is known to grow at most linearly, and the rate.</summary>
    public (Expr[] Direction, Expr Rate) Recession(RoutineBuilder routine, Expr[] v)
    {
        if (IsSeparable && HasKnownConjugate) return SeparableRecession(routine, v[0]);
        if (!IsHomogeneous && Atom is not { Traits.Falls: true }) return (Each.Repeat(0, v.Length), 0);

        Expr[] direction = Atom!.ProjectOnDomain(routine, v).Map(entry => IfLess(0, Curvature, 0, entry));
        Expr rate = Atom is WholeAtom { Traits.Falls: true } falling ? falling.Rate(routine, direction) : Atom.Value(routine, direction);
        return (direction, (Weight * rate) + Linear.Dot(direction));
    }

    // Norms, cones, and the support functions of sets.
    private bool IsHomogeneous => !HasBox && Atom switch
    {
        { IsNorm: true } or { Traits.IsCone: true } => true,
        ConjugateAtom { Original: { Atom.IsIndicator: true, IsCurved: false } set } => set.Linear.AreZero() && set.Constant.Is(0),
        _ => false,
    };

    private static Expr Blur(Expr point) => 1e-9 * Abs(point);

    private (Expr[] Direction, Expr Rate) SeparableRecession(RoutineBuilder routine, Expr v)
    {
        Expr least = Conjugate(routine, [-Far], [0], 1).Slope[0];
        Expr most = Conjugate(routine, [Far], [0], 1).Slope[0];
        Expr forward = IfLess(most, Far / 2, Max(v, 0), 0);
        Expr backward = IfLess(-Far / 2, least, Min(v, 0), 0);
        return ([forward + backward], (most * forward) + (least * backward));
    }
}
