using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Tests.Blocks;

/// <summary>Functions that the library has never heard of, each written by the recipe in CONTRIBUTING.md.</summary>
internal static class NewBlocks
{
    public static ConvexFunction PositivePart { get; } = new(new PositivePartBlock());

    public static ConvexFunction LogBarrier { get; } = new(new LogBarrierBlock());

    /// <summary>Σ 2|yᵢ|.</summary>
    public static ConvexFunction TwiceAbsolute { get; } =
        Of(nameof(TwiceAbsolute), new KneeAtom(place: 0, new SlopeRange(-2, 2), width: 0));

    /// <summary>Σ max(0, 1 − yᵢ)²/2.</summary>
    public static ConvexFunction SquaredHinge { get; } = Of(nameof(SquaredHinge), new KneeAtom(1, new SlopeRange(-Infinity, 0), width: 1));

    public static ConvexFunction Entropy { get; } = Of(nameof(Entropy), new EntropyAtom());

    public static ConvexFunction Exponential { get; } = Of(nameof(Exponential), new ExponentialAtom());

    private static ConvexFunction Of(string name, Atom atom) => new(new AtomBlock(name, atom));

    // The root of exp(t) + t = level. Newton's method comes down to it from this start.
    private static Expr LogOmega(Expr level)
    {
        Expr t = IfLess(level, 1, level, Log(Max(level, 1)));
        for (int round = 0; round < 5; round++) t -= (Exp(t) + t - level) / (Exp(t) + 1);
        return t;
    }

    private static Expr Positive(Expr step) => Max(step, Square(Epsilon));

    private sealed class AtomBlock(string name, Atom atom) : FusedFunctionBlock(name)
    {
        public override Piece[] Read(FunctionSite site) => site.Singly(piece => piece with { Atom = atom });
    }

    /// <summary>y log y. It takes no care of a zero weight or of overflow.</summary>
    private sealed class EntropyAtom : SeparableAtom
    {
        public override AtomTraits Traits => AtomTraits.None with { Size = 1 };

        public override HalfLine Domain => new("Entropy", Least: 0);

        public override SlopeRange Slopes => new(-Infinity, Infinity);

        public override Expr? Smoothness => null;

        public override Expr Value(Expr y) => y * Log(Max(y, Tiny));

        public override Expr Derivative(Expr y) => 1 + Log(Max(y, Tiny));

        public override Expr SecondDerivative(Expr y) => 1 / Max(y, Tiny);

        public override Expr Prox(Expr y, Expr step) => Positive(step) * Exp(LogOmega((y / Positive(step)) - 1 - Log(Positive(step))));

        protected override Expr InverseDerivative(Expr u, Expr weight) => Exp((u / weight) - 1);
    }

    private sealed class ExponentialAtom : SeparableAtom
    {
        public override AtomTraits Traits => AtomTraits.None with { Size = 1 };

        public override HalfLine? Domain => null;

        public override SlopeRange Slopes => new(0, Infinity);

        public override Expr? Smoothness => null;

        public override Expr Value(Expr y) => Exp(y);

        public override Expr Derivative(Expr y) => Exp(y);

        public override Expr SecondDerivative(Expr y) => Exp(y);

        public override Expr Prox(Expr y, Expr step) => IfLess(0, step, LogOmega(y + Log(Max(step, Tiny))) - Log(Max(step, Tiny)), y);

        // Moreau's identity leaves a slope of zero as rounding, on either side.
        public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) =>
            [Max(base.ConjugateProx(routine, z, step, weight)[0], 0)];

        protected override Expr InverseDerivative(Expr u, Expr weight) => Log(Max(u / weight, Tiny));
    }
}

// The recipe's own text follows.
internal sealed class PositivePartBlock() : FusedFunctionBlock("PositivePart")
{
    public override Piece[] Read(FunctionSite site) =>
        site.Singly(piece => piece with { Atom = new KneeAtom(place: 0, new SlopeRange(0, 1), width: 0) });
}

internal sealed class LogBarrierBlock() : FusedFunctionBlock("LogBarrier")
{
    public override Piece[] Read(FunctionSite site) => site.Singly(piece => piece with { Atom = new LogBarrierAtom() });
}

internal sealed class LogBarrierAtom : SeparableAtom
{
    public override AtomTraits Traits => AtomTraits.None with { Size = 1 };

    public override HalfLine Domain => new("LogBarrier", Least: Sqrt(Tiny));

    // The conjugate is infinite at slope 0, so the range stops short of it.
    public override SlopeRange Slopes => new(-Infinity, -Sqrt(Tiny));

    public override Expr? Smoothness => null;

    public override Expr Value(Expr y) => -Log(ProjectOnDomain(y));

    public override Expr Derivative(Expr y) => -1 / y;

    public override Expr SecondDerivative(Expr y) => 1 / Square(y);

    public override Expr Prox(Expr y, Expr step)
    {
        Expr root = Sqrt(Square(y) + (4 * step));
        return IfLess(y, 0, 2 * step / (root - y), 0.5 * (y + root));
    }

    protected override Expr InverseDerivative(Expr u, Expr weight) => weight / Max(-u, Tiny);
}
