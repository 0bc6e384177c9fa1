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
