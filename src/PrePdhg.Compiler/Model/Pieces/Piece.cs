using PrePdhg.Compiler.Ir;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>
/// A function on one group of components, in the form that scaling, shifting and adding all lead to:
/// Weight · Atom(y − Shift) + (Curvature/2)‖y − Centre‖² + ⟨Linear, y⟩ + Constant, on Lower ≤ y ≤ Upper.
/// </summary>
internal sealed partial record Piece(int[] Components)
{
    public Atom? Atom { get; init; }

    public Expr Weight { get; init; } = 1;

    public Expr[] Shift { get; init; } = Each.Repeat(0, Components.Length);

    public Expr Curvature { get; init; } = 0;

    public Expr[] Centre { get; init; } = Each.Repeat(0, Components.Length);

    public Expr[] Linear { get; init; } = Each.Repeat(0, Components.Length);

    public Expr Constant { get; init; } = 0;

    public Expr[] Lower { get; init; } = Each.Repeat(double.NegativeInfinity, Components.Length);

    public Expr[] Upper { get; init; } = Each.Repeat(double.PositiveInfinity, Components.Length);

    public bool HasBox => !Lower.All(bound => bound.Is(double.NegativeInfinity)) || !Upper.All(bound => bound.Is(double.PositiveInfinity));

    public bool HasDomain => HasBox || Atom is { HasDomain: true };

    public bool IsCurved => !Curvature.Is(0);

    /// <summary>Whether it allows one point only.</summary>
    public bool IsPoint => Lower.SequenceEqual(Upper);

    public bool IsQuadratic => Atom is null && !HasBox;

    /// <summary>Whether its prox needs one step for all entries.</summary>
    public bool IsWhole => Atom is WholeAtom or ConjugateAtom { Original.IsWhole: true };

    /// <summary>Whether it is a function of one number whose whole curve is known, as the methods for matrices need.</summary>
    public bool IsScalarCurve => IsSeparable && Atom is null or SeparableAtom;

    /// <summary>Whether that curve has a slope everywhere.</summary>
    public bool IsSmoothCurve => IsScalarCurve && !HasDomain && Atom is not KneeAtom { IsKink: true };

    /// <summary>Whether the conjugate's prox does without Moreau's identity, which loses its digits under a very short step.</summary>
    public bool HasConjugateProxAtAnyStep => Atom switch
    {
        null => !(IsCurved && HasBox),
        KneeAtom or { IsNorm: true } => !(IsCurved || HasBox || IsWhole),
        _ => false,
    };

    /// <summary>Zero at the points where a mask leaves only a linear function, and one at all others.</summary>
    public Expr Bends
    {
        get
        {
            if (IsWhole || Atom is { HasDomain: true }) return 1;
            IEnumerable<Expr> signs = Lower.Select(bound => IfLess(-Infinity, bound, 1, 0))
                .Concat(Upper.Select(bound => IfLess(bound, Infinity, 1, 0)))
                .Append(IfLess(0, Curvature, 1, 0))
                .Append(Atom is null ? 0 : IfLess(0, Weight, 1, 0));
            return signs.Any(sign => sign.IsUniform && !sign.Is(0)) ? 1 : signs.Largest();
        }
    }

    /// <summary>The Lipschitz constant of the gradient, if there is one.</summary>
    public Expr? Smoothness => HasBox ? null : Atom switch
    {
        null => Curvature,
        SeparableAtom { Smoothness: { } own } => (Weight * own) + Curvature,
        _ => null,
    };

    /// <summary>The value, for an argument in its domain.</summary>
    public Expr Value(RoutineBuilder routine, Expr[] y) =>
        AtomValue(routine, y) + (0.5 * Curvature * (y - Centre).SquaredNorm()) + Linear.Dot(y) + Constant;

    /// <summary>The size of the parts of its value at y that may cancel, and so leave more rounding than the value shows.</summary>
    public Expr Cancellation(Expr[] y)
    {
        bool isLinearAlone = Atom is null && !IsCurved && Constant.Is(0) && y.Length == 1;
        return (Weight * (Atom?.Traits.Cancellation ?? 0)) + (isLinearAlone ? 0 : (Linear * y).Select(Abs).Sum());
    }

    public Expr[] Gradient(Expr[] y)
    {
        Expr[] ofAtom = Atom is SeparableAtom atom ? [Weight * atom.Derivative(y[0] - Shift[0])] : Each.Repeat(0, y.Length);
        return (Curvature * (y - Centre)) + Linear + ofAtom;
    }

    public Expr[] Prox(RoutineBuilder routine, Expr[] v, Expr step)
    {
        Expr damping = 1 / (1 + (step * Curvature));
        return Settle(routine, (damping * (v - (step * Linear))) + (damping * step * Curvature * Centre), damping * step);
    }

    /// <summary>The prox of step times the conjugate.</summary>
    public Expr[] ConjugateProx(RoutineBuilder routine, Expr[] v, Expr step)
    {
        if (IsPoint) return v - (step * Lower);
        if (IsQuadratic) return Linear + (Curvature / (Curvature + step) * (v - Linear - (step * Centre)));
        if (!IsCurved && Atom is null) return Each.Of(v.Length, c => BoxConjugateProx(v[c], step, c));
        if (!IsCurved && !HasBox) return Linear + Atom!.ConjugateProx(routine, v - Linear - (step * Shift), step, Weight);
        return v - (step * Prox(routine, v / step, 1 / step));
    }

    public Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y)
    {
        if (Atom is not { HasDomain: true }) return Confine(y);
        Expr[] offset = y - Shift;
        Expr[] nearest = Atom.ProjectOnDomain(routine, offset);
        if (Shift.AreZero()) return Confine(nearest);

        // Shifting there and back would move a point that is inside by a rounding error.
        return Confine(Each.Of(y.Length, c => IfLess(0, Abs(offset[c] - nearest[c]), Shift[c] + nearest[c], y[c])));
    }

    /// <summary>1 where y lies beyond an edge towards which the function rises without bound, and otherwise 0.</summary>
    public Expr IsBeyondBarrier(Expr[] y) => Atom is SeparableAtom { Domain: { } domain }
        ? IfLess(y[0], Shift[0], IfLess(0, Weight * domain.Least, 1, 0), 0)
        : 0;

    // Subtracting the cost and adding it back would lose v beside a huge one.
    private Expr BoxConjugateProx(Expr v, Expr step, int c)
    {
        Expr least = Upper[c].Is(double.PositiveInfinity) ? -Infinity : v - (step * Upper[c]);
        Expr most = Lower[c].Is(double.NegativeInfinity) ? Infinity : v - (step * Lower[c]);
        return Clamp(Linear[c], least, most);
    }

    private Expr AtomValue(RoutineBuilder routine, Expr[] y) => Atom is null ? 0 : Weight * Atom.Value(routine, y - Shift);

    // The prox of the atom and the box alone. For a function of one number, clipping afterwards is exact.
    private Expr[] Settle(RoutineBuilder routine, Expr[] v, Expr step) =>
        Confine(Atom is null ? v : Shift + Atom.Prox(routine, v - Shift, step * Weight));

    private Expr[] Confine(Expr[] y) => Each.Of(y.Length, c => Clamp(y[c], Lower[c], Upper[c]));
}
