using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Blocks.Functions;

/// <summary>Σ exp yᵢ.</summary>
internal sealed class SumExpBlock() : FusedFunctionBlock("SumExp")
{
    public override Piece[] Read(FunctionSite site) => site.Singly(piece => piece with { Atom = new ExponentialAtom() });
}

/// <summary>exp y.</summary>
internal sealed class ExponentialAtom : SeparableAtom
{
    private const int NewtonSteps = 5;

    public override AtomTraits Traits => AtomTraits.None with { Size = 1 };

    public override HalfLine? Domain => null;

    public override SlopeRange Slopes => new(0, Infinity);

    public override Expr? Smoothness => null;

    /// <summary>The root t of exp(t) + t = level. Newton's method comes down to it from this start.</summary>
    public static Expr LogOmega(Expr level)
    {
        Expr t = IfLess(level, 1, level, Log(Max(level, 1)));
        for (int step = 0; step < NewtonSteps; step++) t -= (Exp(t) + t - level) / (Exp(t) + 1);
        return t;
    }

    public override Expr Value(Expr y) => Exp(y);

    public override Expr Derivative(Expr y) => Exp(y);

    public override Expr SecondDerivative(Expr y) => Exp(y);

    public override Expr Prox(Expr y, Expr step)
    {
        Expr logStep = Log(Max(step, Tiny));
        return IfLess(0, step, LogOmega(y + logStep) - logStep, y);
    }

    // Moreau's identity leaves a slope of zero as rounding, on either side.
    public override Expr[] ConjugateProx(RoutineBuilder routine, Expr[] z, Expr step, Expr weight) =>
        [Max(base.ConjugateProx(routine, z, step, weight)[0], 0)];

    protected override Expr InverseDerivative(Expr u, Expr weight) => Log(Max(u / weight, Tiny));
}
