using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Syntax;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Model.Pieces;

/// <summary>|y|.</summary>
internal sealed class AbsoluteAtom : SeparableAtom
{
    public override bool IsEven => true;

    public override Expr Value(Expr y) => Abs(y);

    public override Expr Prox(Expr y, Expr step) => y - Clamp(y, -step, step);

    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) => [Clamp(z[0], -weight, weight)];

    public override Expr PointWithSlope(Expr u, Expr weight) => 0;
}

/// <summary>y²/(2δ) up to |y| = δ, and |y| − δ/2 beyond.</summary>
internal sealed class HuberAtom(Expr width) : SeparableAtom
{
    public override bool IsEven => true;

    public override Expr? Smoothness => 1 / width;

    public override Expr Value(Expr y) => Derivative(y) * (y - (0.5 * width * Derivative(y)));

    public override Expr Derivative(Expr y) => Clamp(y / width, -1, 1);

    public override Expr Prox(Expr y, Expr step) => y - Clamp(step / (width + step) * y, -step, step);

    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) =>
        [Clamp(weight / (weight + (step * width)) * z[0], -weight, weight)];

    public override Expr PointWithSlope(Expr u, Expr weight) => width * (u / Max(weight, Tiny));
}

/// <summary>y − n + n log(n/y) on y ≥ 0, with 0 log 0 = 0.</summary>
internal sealed class PoissonAtom(Expr count) : SeparableAtom
{
    public override bool HasDomain => true;

    public override Expr? Minimiser => count;

    public override Expr Size => count;

    public override Expr LowSlope => double.NegativeInfinity;

    // Where there are counts, slope 1 is only reached at infinity.
    public override Expr HighSlope => IfLess(0, count, 1 - (4 * Epsilon), 1);

    public override Expr Cancellation => count;

    public override Atom WithoutHiddenData(Func<Expr, Expr> shown) => new PoissonAtom(shown(count));

    public override Expr Value(Expr y) => y - count + Logarithmic(y);

    public override Expr Prox(Expr y, Expr step) => PositiveRoot(0.5 * (y - step), step * count);

    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) => [weight - PositiveRoot(0.5 * (weight - z[0]), step * weight * count)];

    // Near slope 1 the point is far out, where the two linear parts would cancel.
    public override Expr Tilted(Expr u, Expr y, Expr shift, Expr weight) => (u * shift) + ((u - weight) * (y - shift)) + (weight * (count - Logarithmic(y - shift)));

    public override Expr[] ProjectOnDomain(RoutineBuilder routine, Expr[] y) => [Max(y[0], Epsilon * count)];

    public override Expr PointWithSlope(Expr u, Expr weight) => Max(weight * count / Max(weight - u, Tiny), Epsilon * count);

    // Of p² − 2·half·p = product. The two forms are equal; each avoids cancellation on its side.
    private static Expr PositiveRoot(Expr half, Expr product)
    {
        Expr root = Sqrt(Square(half) + product);
        return IfLess(half, 0, product / (root - half), half + root);
    }

    // Undoing a shift can round the domain's edge down to zero.
    private Expr Logarithmic(Expr y) => IfLess(0, count, count * Log(count / Max(y, Epsilon * count)), 0);
}

/// <summary>A loss of the margin label · y, for labels ±1.</summary>
internal abstract class MarginAtom(Expr label) : SeparableAtom
{
    public override Expr Size => 1;

    public override Expr LowSlope => Min(-Label, 0);

    public override Expr HighSlope => Max(-Label, 0);

    protected Expr Label { get; } = label;
}

/// <summary>max(0, 1 − label · y).</summary>
internal sealed class HingeAtom(Expr label) : MarginAtom(label)
{
    public override Expr Value(Expr y) => Max(1 - (Label * y), 0);

    public override Expr Prox(Expr y, Expr step) => y + (Label * Clamp(1 - (Label * y), 0, step));

    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) =>
        [Clamp(z[0] - (step * Label), weight * LowSlope, weight * HighSlope)];

    public override Expr PointWithSlope(Expr u, Expr weight) => Label;
}

/// <summary>log(1 + exp(−label · y)). Its prox is a Newton loop, so it is written as a user's function would be.</summary>
internal sealed class LogisticAtom(Node node, Expr label) : MarginAtom(label)
{
    public override Expr? Smoothness => 0.25;

    public override Expr Value(Expr y) => Custom(new(node, "Value"), Label * y, 0);

    public override Expr Derivative(Expr y) => Label * Custom(new(node, "Derivative"), Label * y, 0);

    public override Expr Prox(Expr y, Expr step) => Label * Custom(new(node, "Prox"), Label * y, step, 0);

    // Moreau's identity cancels for a large z, and its rounding must not leave the range of slopes.
    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) =>
        [Clamp(base.ConjugateProx(routine, z, step, weight)[0], weight * LowSlope, weight * HighSlope)];

    public override Expr PointWithSlope(Expr u, Expr weight) => Label * (Log(Max(weight + (Label * u), Tiny)) - Log(Max(-(Label * u), Tiny)));
}
