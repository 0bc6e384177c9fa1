using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;

namespace PrePdhg.Compiler.Methods.Schemes.Pdhg;

/// <summary>
/// Preconditioned PDHG, Algorithm 3.1 of Liu, Xu and Yin. With other metrics, extrapolation and mixing it is also
/// plain and diagonal PDHG, Arrow–Hurwicz, Chambolle–Pock and the four improved PDHG algorithms.
/// </summary>
internal sealed class PdhgScheme : Preconditioned
{
    private readonly Tracked[] x, z;

    // Products with a matrix are kept, so that an iteration makes one in each direction, measuring included.
    private readonly Tracked?[] images;
    private readonly Tracked[]?[] pulls;
    private readonly Expr theta;

    public PdhgScheme(
        Context context,
        string name,
        Func<Coupling, MetricChoice> choose,
        Expr extrapolation,
        Mixing mixing = Mixing.None,
        bool projects = false,
        bool hasOneStep = false)
        : base(context, name, choose, hasOneStep)
    {
        Tracked Track(Field field) => new(field, mixing, context);
        Tracked TrackImage(Coupling term) => Track(Storage.State("image", term.Space));
        Tracked TrackPull(int j) => Track(Storage.State("pull", Model.X[j].Space));

        theta = extrapolation;
        Mixing = mixing;
        x = Array.ConvertAll(Model.X, Track);
        z = Array.ConvertAll(Model.Z, Track);
        images = Array.ConvertAll(Model.Terms, term => term.Map.IsLocal ? null : TrackImage(term));
        pulls = Array.ConvertAll(Model.Terms, term => term.Map.IsLocal ? null : Array.ConvertAll(term.Map.Variables, TrackPull));
        if (projects)
        {
            Answer = Array.ConvertAll(Model.X, field => Storage.State("feasible", field.Space));
            Notes.Add("the answer is projected on the constraint before it is measured");
        }
    }

    public Mixing Mixing { get; }

    /// <summary>The relaxation, where the scheme was chosen with one and it is no argument of the method.</summary>
    public double? Relaxation { get; init; }

    /// <summary>Whether the driver may confine it to the tiles that hold the gap, if its iteration allows.</summary>
    public bool CanFocus { get; init; }

    public override bool Focuses => CanFocus && Iterate is { AtRest: not null, SoleDomain.Rank: > 0 };

    public override bool Projects => Answer != Model.X;

    public override bool Restarts => Mixing == Mixing.Halpern;

    /// <summary>Whether the extrapolation is a scalar that the driver sets.</summary>
    public bool TakesExtrapolation => theta.Op == Op.Scalar;

    private IEnumerable<Tracked> All => x.Concat(z).Concat(images.OfType<Tracked>()).Concat(pulls.SelectMany(pull => pull ?? []));

    protected override void WriteStart(RoutineBuilder routine)
    {
        WriteAdmissibleDuals(routine);
        WriteProducts(routine, tracked => tracked.Result);
        foreach (Tracked tracked in All) tracked.Restart(routine);
    }

    protected override void WriteIteration(RoutineBuilder routine)
    {
        Expr[][] pull = SumOver(Enumerable.Range(0, z.Length).Select(i => Pull(routine, i, tracked => tracked.From)));
        Expr[][]? own = OwnM1 is null ? null : WriteOwnPrimalStep(routine, OwnM1, pull);
        Field[] bar = Each.Of(x.Length, j => WritePrimal(routine, j, own?[j] ?? PrimalStep(routine, j, pull[j])));
        Expr[]?[] known = Each.Of(z.Length, i => images[i] is { } image ? WriteImage(routine, i, image) : null);
        WriteDualSteps(routine, bar, i => z[i].From, i => known[i]);
        for (int i = 0; i < z.Length; i++) WritePull(routine, i, tracked => tracked.Result);
        foreach (Tracked tracked in All) tracked.Mix(routine);
        if (Mixing == Mixing.Matrix) WriteMatrixMix(routine);
    }

    protected override void WriteMeasurement(RoutineBuilder routine)
    {
        if (Projects) WriteProjection(routine, Model.Terms[0]);
        Context.Measurement.Write(
            routine,
            Answer,
            knownImage: i => Projects ? null : images[i]?.Result.Values,
            knownPull: i => Pull(routine, i, tracked => tracked.Result),
            dualFromProx: true,
            locatesGap: Focuses);
    }

    protected override Motion[] Motions(RoutineBuilder routine) => Each.Of(z.Length, i =>
        OwnM1 is null ? MotionOf(i, () => Pull(routine, i, tracked => tracked.Result)) : MotionOfImage(routine, i));

    // Under AᵀA, x moves as far as Ax does.
    private Motion MotionOfImage(RoutineBuilder routine, int i)
    {
        Coupling term = Model.Terms[i];
        Expr[] image = images[i]?.Result.Values ?? term.Map.Forward(routine, Model.X);
        return new Motion([new Moving(term.Space, image)], [new Moving(term.Space, term.Z.Values)], (term.Gain, 1));
    }

    private Expr[] PrimalStep(RoutineBuilder routine, int j, Expr[] pull)
    {
        Expr[] step = M1[j].Map(entry => 1 / entry);
        return Model.Variables[j].F.Prox(routine, x[j].From.Values - (step * pull), step);
    }

    private Expr[][] WriteOwnPrimalStep(RoutineBuilder routine, OwnMetric own, Expr[][] pull)
    {
        Expr[] Slope(int j) => pull[j] + Model.Variables[j].F.Gather(piece => piece.Linear);
        Field[] changes = own.Solve(routine, Each.Of(x.Length, j => routine.Hold("slope", Model.X[j].Space, Slope(j), "r ← Aᵀz + ∇f")));
        Expr step = (Expr)Controls.Tau[0] / own.Stretch;
        return Each.Of(x.Length, j => x[j].From.Values - (step * changes[j].Values));
    }

    // It returns x̄, which is only written if a term will read it.
    private Field WritePrimal(RoutineBuilder routine, int j, Expr[] next)
    {
        Expr[] from = x[j].From.Values;
        Field bar = routine.Scratch("v", x[j].Result.Space);
        routine.RestingValues[bar] = x[j].Result;
        bool isRead = Metrics.Any(metric => metric.Term.Map.Variables.Contains(j) && (metric.Term.Map.IsLocal || DualStep.IsSweep(metric)));
        string name = x[j].Result.Name;
        routine.Set(
            $"{name} ← prox of f at {name} − M1⁻¹Aᵀz, and v ← the extrapolated {name}",
            (x[j].Result, next),
            (bar, isRead ? Extrapolated(next, from) : bar.Values));
        return bar;
    }

    private Expr[] Extrapolated(Expr[] next, Expr[] from) => ((1 + theta) * next) - (theta * from);

    private Expr[][] Pull(RoutineBuilder routine, int i, Func<Tracked, Field> which) =>
        pulls[i] is null ? Model.Terms[i].Map.Backward(routine, which(z[i])) : Model.Terms[i].Map.ValuesOf(PullFields(i, which));

    private Field[] PullFields(int i, Func<Tracked, Field> which) =>
        Model.Terms[i].Map.PerVariable(j => which(pulls[i]![Array.IndexOf(Model.Terms[i].Map.Variables, j)]));

    private Expr[] WriteImage(RoutineBuilder routine, int i, Tracked image)
    {
        Field before = Mixing == Mixing.None ? routine.Hold("before", image.From.Space, image.From.Values) : image.From;
        return Extrapolated(Model.Terms[i].Map.Forward(routine, Model.X, image.Result), before.Values);
    }

    private void WritePull(RoutineBuilder routine, int i, Func<Tracked, Field> which)
    {
        if (pulls[i] is not null) Model.Terms[i].Map.Backward(routine, which(z[i]), PullFields(i, which));
    }

    private void WriteProducts(RoutineBuilder routine, Func<Tracked, Field> which)
    {
        for (int i = 0; i < z.Length; i++)
        {
            if (images[i] is { } image) Model.Terms[i].Map.Forward(routine, [.. x.Select(which)], which(image));
            WritePull(routine, i, which);
        }
    }

    private void WriteMatrixMix(RoutineBuilder routine)
    {
        Tracked[] iterates = [.. x, .. z];
        Field[] changes = Array.ConvertAll(iterates, w =>
            routine.Hold("change", w.Result.Space, w.Result.Values - w.From.Values, "w̄ − w"));
        routine.Add(new Call("D(w̄ − w)", new RelaxationMatrix(), changes, changes));
        for (int k = 0; k < changes.Length; k++)
        {
            Field from = iterates[k].From;
            routine.Set("w ← w + ϑD(w̄ − w)", (from, from.Values + ((Expr)Controls.Relaxation * changes[k].Values)));
        }

        WriteProducts(routine, tracked => tracked.From);
    }

    private void WriteProjection(RoutineBuilder routine, Coupling term)
    {
        Expr[] image = images[0]?.Result.Values ?? term.Map.Forward(routine, Model.X);
        Field residual = routine.Hold("residual", term.Space, image - term.G.Gather(piece => piece.Lower), "r ← Ax − b");
        Field change = routine.Scratch("change", term.Space);
        var solve = new LinearSolve([term.Map], term.Map.Variables, Outer: true);
        routine.Add(new Call("solve AAᵀΔ = r", solve, [residual], [change], 0, 1));
        Expr[][] correction = term.Map.Backward(routine, change);
        for (int j = 0; j < x.Length; j++) routine.Set("x − AᵀΔ meets the constraint", (Answer[j], Model.X[j].Values - correction[j]));
    }
}
