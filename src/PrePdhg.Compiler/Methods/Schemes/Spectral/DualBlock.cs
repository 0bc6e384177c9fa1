using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Methods.Schemes.Spectral;

/// <summary>A function that the spectral scheme reaches through a dual variable: a term, or an f that is no quadratic.</summary>
internal sealed class DualBlock(Context context, Function function, TermProducts products, Field dual)
{
    public Function Function => function;

    public TermProducts Products => products;

    public LinearMap? Map => products.Map;

    public Tracked Z { get; } = new(dual, Mixing.Relaxed, context);

    /// <summary>The dual step, which is also the weight of its symbol in M1.</summary>
    public Scalar Sigma { get; } = context.Storage.Control("sigma");

    /// <summary>‖Δx‖² under its symbol, since the last restart.</summary>
    public Total PrimalMove { get; } = context.Storage.Sum("primalMove");

    /// <summary>‖Δz‖² since then.</summary>
    public Total DualMove { get; } = context.Storage.Sum("dualMove");

    public void WriteStep(RoutineBuilder routine, Field extrapolated)
    {
        Expr[] argument = Z.From.Values + ((Expr)Sigma * products.Forward(routine, extrapolated));
        routine.Set($"{dual.Name} ← prox of the conjugate at {dual.Name} + σAx̄", (dual, function.ConjugateProx(routine, argument, Sigma)));
        Z.Mix(routine);
    }

    public void WriteDualMove(RoutineBuilder routine)
    {
        Field mark = context.Storage.State("mark", dual.Space);
        routine.Set("how far z moved", dual.Space, [(mark, dual.Values)], [new(DualMove, (dual.Values - mark.Values).SquaredNorm())]);
    }
}
