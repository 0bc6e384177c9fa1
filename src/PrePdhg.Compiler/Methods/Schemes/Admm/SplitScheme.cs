using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Methods.Schemes.Admm;

/// <summary>
/// A method of Yan and Yin on a <see cref="Splitting"/>. Each starts from the point that their theorems map (x, y, z) to.
/// </summary>
internal abstract class SplitScheme : Scheme
{
    protected SplitScheme(Context context, string name, bool preferCopy = false)
        : base(context, name)
    {
        Splitting = Splitting.Of(context, preferCopy);
        Notes.Add($"split {Splitting.Description}: x by {X.Solver}, y by {Y.Solver}");
    }

    /// <summary>Starting again would forget what x and z do not hold, so only a form whose state depends on λ does.</summary>
    public override bool Restarts => false;

    protected Splitting Splitting { get; }

    protected Side X => Splitting.X;

    protected Side Y => Splitting.Y;

    protected Field[] Multipliers => Splitting.Multipliers;

    protected Blocks Z => Multipliers;

    protected Expr Lambda => Controls.Tau[0];

    protected Field[] NewState(string name) => Array.ConvertAll(Multipliers, z => Storage.State(name, z.Space));

    protected override void WriteStart(RoutineBuilder routine) => Y.Begin(routine, X);

    protected override Motion[] Motions(RoutineBuilder routine)
    {
        Blocks image = X.Image(routine);
        Motion Of(int block, Expr gain) => new(
            [new Moving(Multipliers[block].Space, image[block])],
            [new Moving(Multipliers[block].Space, Z[block])],
            Splitting.Copies ? (1, gain) : (gain, 1));
        return Each.Of(Model.Terms.Length, i => Splitting.Constraint is { } declared ? Of(0, declared.Gain) : Of(i, Model.Terms[i].Gain));
    }
}

/// <summary>Algorithm 1, and with the order swapped Algorithm 5.</summary>
internal sealed class PrimalAdmm(Context context, bool swapped) : SplitScheme(context, swapped ? "ADMM with swapped order" : "ADMM")
{
    protected override void WriteIteration(RoutineBuilder routine)
    {
        (Side first, Side second) = swapped ? (X, Y) : (Y, X);
        Blocks firstImage = first.Prox(routine, -second.Image(routine) - (Lambda * Z));
        Blocks secondImage = second.Prox(routine, -firstImage - (Lambda * Z));
        (Z + ((firstImage + secondImage) / Lambda)).Store(routine, "z ← z + (Ax + By − b)/λ", Multipliers);
    }
}

/// <summary>Algorithm 2, on s = Ax and t = By − b.</summary>
internal sealed class MasterAdmm : SplitScheme
{
    private readonly Field[] s, t;

    public MasterAdmm(Context context)
        : base(context, "ADMM on the master problem") => (s, t) = (NewState("s"), NewState("t"));

    protected override void WriteStart(RoutineBuilder routine)
    {
        base.WriteStart(routine);
        X.Image(routine).Store(routine, "s ← Ax", s);
    }

    protected override void WriteIteration(RoutineBuilder routine)
    {
        Y.Prox(routine, -(Blocks)s - (Lambda * Z)).Store(routine, "t ← prox of λG at −s − λz", t);
        X.Prox(routine, -(Blocks)t - (Lambda * Z)).Store(routine, "s ← prox of λF at −t − λz", s);
        (Z + (((Blocks)s + t) / Lambda)).Store(routine, "z ← z + (s + t)/λ", Multipliers);
    }
}

/// <summary>Algorithm 3. Its u is the primal form's z, and its own multiplier w is Ax.</summary>
internal sealed class DualAdmm : SplitScheme
{
    private readonly Field[] v, w;

    public DualAdmm(Context context)
        : base(context, "ADMM on the dual problem") => (v, w) = (NewState("v"), NewState("w"));

    protected override void WriteStart(RoutineBuilder routine)
    {
        base.WriteStart(routine);
        X.Image(routine).Store(routine, "w ← Ax", w);
    }

    protected override void WriteIteration(RoutineBuilder routine)
    {
        Y.DualProx(routine, (Z + ((Blocks)w / Lambda)).Hold(routine, "p", w)).Store(routine, "v ← prox of G*(−·)/λ at u + w/λ", v);
        X.DualProx(routine, (v - ((Blocks)w / Lambda)).Hold(routine, "p", w))
            .Store(routine, "u ← prox of F*(−·)/λ at v − w/λ", Multipliers);
        (w + (Lambda * (Z - v))).Store(routine, "w ← w + λ(u − v)", w);
    }
}

/// <summary>Algorithm 4. Its u is the primal form's z.</summary>
internal sealed class PrimalDualAdmm : SplitScheme
{
    private readonly Field[] previous;

    public PrimalDualAdmm(Context context)
        : base(context, "ADMM as a primal-dual method") => previous = NewState("previous");

    public override bool Restarts => true;

    protected override void WriteStart(RoutineBuilder routine)
    {
        base.WriteStart(routine);
        (Z - ((X.Image(routine) + Y.Image(routine)) / Lambda)).Store(routine, "u⁻¹ ← u − (Ax + By − b)/λ", previous);
    }

    protected override void WriteIteration(RoutineBuilder routine)
    {
        Blocks image = Y.Prox(routine, Y.Image(routine) - (Lambda * ((2 * Z) - previous)));
        Z.Store(routine, "keep u", previous);
        X.DualProx(routine, (Z + (image / Lambda)).Hold(routine, "p", previous))
            .Store(routine, "u ← prox of F*(−·)/λ at u + (By − b)/λ", Multipliers);
    }
}

/// <summary>Algorithm 6, relaxed Peaceman–Rachford, on F(s) + G(−s) or on its dual, where w is 1/λ times as large.</summary>
internal sealed class PeacemanRachford : SplitScheme
{
    private readonly Field[] w;
    private readonly bool dual;

    public PeacemanRachford(Context context, bool dual)
        : base(
            context,
            dual ? "relaxed Peaceman–Rachford on the dual problem" : "relaxed Peaceman–Rachford",
            preferCopy: true) => (w, this.dual) = (NewState("w"), dual);

    public override bool Restarts => true;

    protected override void WriteStart(RoutineBuilder routine)
    {
        base.WriteStart(routine);
        Blocks start = X.Image(routine) - (Lambda * Z);
        (dual ? start / Lambda : start).Store(routine, dual ? "w ← Ax/λ − z" : "w ← Ax − λz", w);
    }

    protected override void WriteIteration(RoutineBuilder routine)
    {
        Blocks first = dual ? -X.DualProx(routine, (-(Blocks)w).Hold(routine, "p", w)) : X.Prox(routine, w);
        Field[] reflected = ((2 * first) - w).Hold(routine, "reflected", w);
        Blocks second = dual ? -Y.DualProx(routine, (-(Blocks)reflected).Hold(routine, "p", w)) : -Y.Prox(routine, -(Blocks)reflected);
        (dual ? -second : (reflected - second) / Lambda).Store(routine, "the multiplier", Multipliers);
        (w + (Controls.Relaxation * ((2 * second) - reflected - w))).Store(routine, "w ← (1 − α)w + α·(both reflections of w)", w);
    }
}
