using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Maps;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Model.Pieces;

internal sealed partial record Piece
{
    /// <summary>Whether <see cref="Conjugate"/> is exact at every slope that the conjugate's prox returns.</summary>
    public bool HasClosedConjugate => Atom is null or { HasClosedConjugate: true };

    /// <summary>The conjugate at, or near, the slope <paramref name="u"/>.</summary>
    /// <param name="routine">Takes any whole-array calls.</param>
    /// <param name="u">The slope.</param>
    /// <param name="hint">
    /// A point with about that slope, for functions whose conjugate is not known; empty where there must be a formula.
    /// </param>
    /// <param name="step">The step that then weighs slope against point.</param>
    public Dual Conjugate(RoutineBuilder routine, Expr[] u, Expr[] hint, Expr step)
    {
        if (!IsCurved) return FlatConjugate(routine, u, hint, step);
        Dual flat = (this with { Curvature = 0 }).FlatConjugate(routine, u, hint, step);

        // With curvature, the point of slope u is a prox.
        Expr inverse = IfLess(0, Curvature, 1 / Curvature, 0);
        Expr[] point = Settle(routine, Centre + (inverse * (u - Linear)), inverse);
        return Choose(0, Curvature, new Dual(u, u.Dot(point) - Value(routine, point), 0), flat);
    }

    /// <summary>
    /// How freely a slope can move, from 0 to 1. Where shrinking brings any slope back into the conjugate's domain it is 1.
    /// Otherwise it falls in proportion as the slope comes within <paramref name="margin"/> of that domain's edge.
    /// </summary>
    public Expr Room(Expr slope, Expr margin)
    {
        Expr flat = Atom switch
        {
            null or SeparableAtom => SeparableRoom(slope, margin),
            { IsIndicator: true } => 1,
            _ => IfLess(0, Weight, 1, 0),
        };
        return IfLess(0, Curvature, 1, flat);
    }

    private static Dual Choose(Expr a, Expr b, Dual then, Dual otherwise) => new(
        Each.Of(then.Slope.Length, c => IfLess(a, b, then.Slope[c], otherwise.Slope[c])),
        IfLess(a, b, then.Value, otherwise.Value),
        IfLess(a, b, then.Gauge, otherwise.Gauge));

    private static Expr Gauge(Expr u, Expr inside) =>
        IfLess(8 * Epsilon * Abs(inside), Abs(u - inside), IfLess(0, inside * (u - inside), u / inside, Infinity), 0);

    private Dual FlatConjugate(RoutineBuilder routine, Expr[] u, Expr[] hint, Expr step)
    {
        if (Atom is null or SeparableAtom) return SeparableConjugate(u[0]);
        if (HasBox || Atom.Conjugate(routine, u - Linear, Weight) is not { } own) return ConjugateByProx(routine, u, hint, step);
        Dual exact = new(own.Slope + Linear, own.Value + own.Slope.Dot(Shift) - Constant, own.Gauge);
        return Atom switch
        {
            CustomAtom => Choose(own.Value, Infinity, exact, ConjugateByProx(routine, u, hint, step)),

            // At zero weight the formula magnifies the slope's rounding, which would keep a gap open.
            ConjugateAtom when hint.Length > 0 && !Weight.Is(1) => Choose(0, Weight, exact, ConjugateByProx(routine, u, hint, step)),
            _ => exact,
        };
    }

    // A prox returns a point and a slope that belong together, and there Fenchel's inequality is an equation.
    private Dual ConjugateByProx(RoutineBuilder routine, Expr[] u, Expr[] hint, Expr step)
    {
        Expr[] point = Prox(routine, hint + (step * u), step), slope = u + ((hint - point) / step);
        return new Dual(slope, slope.Dot(point) - Value(routine, point), Infinity);
    }

    private Expr SeparableRoom(Expr slope, Expr margin)
    {
        if (IsPoint) return 1;
        (Expr low, Expr high) = (Atom as SeparableAtom)?.WeightedSlopes(Weight) ?? new SlopeRange(0, 0);
        Expr least = IfLess(-Infinity, Lower[0], -Infinity, low + Linear[0]);
        Expr most = IfLess(Upper[0], Infinity, Infinity, high + Linear[0]);
        Expr nearEdge = Clamp(Min(slope - least, most - slope) / margin, 0, 1);
        return IfLess(0, Min(-least, most), 1, nearEdge);
    }

    // Slopes beyond the atom's own are taken at the box's ends, where those are finite.
    private Dual SeparableConjugate(Expr u)
    {
        var atom = (SeparableAtom?)Atom;
        Expr lower = Lower[0];
        Expr upper = Upper[0];
        Expr linear = Linear[0];
        if (IsPoint && atom is null) return new Dual([u], ((u - linear) * lower) - Constant, 0);

        (Expr low, Expr high) = atom?.WeightedSlopes(Weight) ?? new SlopeRange(0, 0);
        Expr slope = Clamp(u - linear, IfLess(-Infinity, lower, -Infinity, low), IfLess(upper, Infinity, Infinity, high));
        Expr point = Clamp(atom is null ? 0 : Shift[0] + atom.PointWithSlope(Clamp(slope, low, high), Weight), lower, upper);
        if (!lower.Is(double.NegativeInfinity)) point = IfLess(slope, low, lower, point);
        if (!upper.Is(double.PositiveInfinity)) point = IfLess(high, slope, upper, point);
        Expr value = (atom is null ? slope * point : atom.Tilted(slope, point, Shift[0], Weight)) - Constant;
        Expr inside = IfLess(0, Abs(u - linear - slope), slope + linear, u);
        return linear.Is(0) ? new Dual([slope], value, Gauge(u, slope)) : new Dual([inside], value, Gauge(u, inside));
    }
}
