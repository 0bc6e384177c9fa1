using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Methods.Schemes.Pdhg;

/// <summary>How the next iteration's starting point w follows from the step's result w̄.</summary>
internal enum Mixing
{
    /// <summary>w ← w̄.</summary>
    None,

    /// <summary>w ← w + ϑ(w̄ − w).</summary>
    Relaxed,

    /// <summary>The relaxed point, pulled towards the last restart.</summary>
    Halpern,

    /// <summary>w ← w + ϑD(w̄ − w).</summary>
    Matrix,
}

/// <summary>
/// An iterate, or a product with one: the step's <see cref="Result"/>, and the point the next step starts <see cref="From"/>.
/// </summary>
internal sealed class Tracked(Field result, Mixing mixing, Context context)
{
    private readonly Field? anchor = mixing == Mixing.Halpern ? context.Storage.State(result.Name + "Anchor", result.Space) : null;

    public Field Result { get; } = result;

    public Field From { get; } = mixing == Mixing.None ? result : context.Storage.State(result.Name + "From", result.Space);

    public void Restart(RoutineBuilder routine)
    {
        routine.Set($"start from {Result.Name}", (From, Result.Values));
        if (anchor is not null) routine.Set("anchor there", (anchor, Result.Values));
    }

    /// <summary>Where the next step starts, after one with this result.</summary>
    public Expr[] Relaxed(Expr[] values) => From.Values + ((Expr)context.Controls.Relaxation * (values - From.Values));

    public void Mix(RoutineBuilder routine)
    {
        if (mixing is Mixing.None or Mixing.Matrix) return;
        Expr[] relaxed = Relaxed(Result.Values);
        routine.Set(
            anchor is null ? $"relax {Result.Name}" : $"relax {Result.Name} and pull it towards the anchor",
            (From, anchor is null ? relaxed : relaxed + ((Expr)context.Controls.AnchorWeight * (anchor.Values - relaxed))));
    }
}
