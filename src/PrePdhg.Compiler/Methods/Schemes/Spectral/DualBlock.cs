using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Methods.Schemes.Spectral;

/// <summary>A function that the spectral scheme reaches through a dual variable: a term, or an f that is no quadratic.</summary>
internal sealed class DualBlock
{
    private readonly Tracked z;

    // Whole-array products are kept, so that an iteration makes one in each direction, measuring included.
    private readonly Tracked? image;
    private readonly Tracked? pull;

    /// <param name="context">The plan.</param>
    /// <param name="function">The function.</param>
    /// <param name="map">Its operator; none for f.</param>
    /// <param name="dual">Holds the dual.</param>
    public DualBlock(Context context, Function function, LinearMap? map, Field dual)
    {
        Function = function;
        Map = map;
        Storage storage = context.Storage;
        z = new Tracked(dual, Mixing.Relaxed, context);
        Sigma = storage.Control("sigma");
        PrimalMove = storage.Sum("primalMove");
        DualMove = storage.Sum("dualMove");
        if (map is not { IsLocal: false }) return;

        image = new Tracked(storage.State("image", dual.Space), Mixing.Relaxed, context);
        pull = new Tracked(storage.State("pull", context.Model.X[0].Space), Mixing.Relaxed, context);
    }

    public Function Function { get; }

    public LinearMap? Map { get; }

    public Field Z => z.Result;

    /// <summary>The dual step, which is also the weight of its symbol in M1.</summary>
    public Scalar Sigma { get; }

    /// <summary>‖Δx‖² under its symbol, since the last restart.</summary>
    public Total PrimalMove { get; }

    /// <summary>‖Δz‖² since then.</summary>
    public Total DualMove { get; }

    /// <summary>Ax, where that is kept.</summary>
    public Expr[]? KnownImage => image?.Result.Values;

    private IEnumerable<Tracked> All => new[] { z, image, pull }.OfType<Tracked>();

    /// <summary>Aᵀz for the last step's result.</summary>
    public Expr[] Pull(RoutineBuilder routine) => PullOf(routine, tracked => tracked.Result);

    /// <summary>The same for the point that the next step starts from.</summary>
    public Expr[] PullAtStart(RoutineBuilder routine) => PullOf(routine, tracked => tracked.From);

    public void WriteStart(RoutineBuilder routine, Field x)
    {
        if (image is not null) Map!.Forward(routine, [x], image.Result);
        WritePull(routine);
        foreach (Tracked tracked in All) tracked.Restart(routine);
    }

    public void WriteStep(RoutineBuilder routine, Tracked x)
    {
        Expr[] now = Map?.Forward(routine, [x.Result], image?.Result) ?? x.Result.Values;
        Expr[] before = image?.From.Values ?? Map?.Forward(routine, [x.From]) ?? x.From.Values;
        Expr[] argument = z.From.Values + ((Expr)Sigma * ((2 * now) - before));
        routine.Set($"{Z.Name} ← prox of the conjugate at {Z.Name} + σAx̄", (Z, Function.ConjugateProx(routine, argument, Sigma)));
        z.Mix(routine);
        image?.Mix(routine);
        WritePull(routine);
        pull?.Mix(routine);
    }

    private Expr[] PullOf(RoutineBuilder routine, Func<Tracked, Field> which) =>
        pull is not null ? which(pull).Values : Map?.Backward(routine, which(z))[0] ?? which(z).Values;

    private void WritePull(RoutineBuilder routine)
    {
        if (pull is not null) Map!.Backward(routine, Z, [pull.Result]);
    }
}
