using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Compiler.Methods.Schemes.Spectral;

/// <summary>
/// Relaxed PDHG whose M1 is Σ σᵢSᵢ, with symbols Sᵢ ⪰ AᵢᵀAᵢ in one basis, and whose M2 is I/σᵢ for each term. Where every Sᵢ is exact
/// this is ADMM. A quadratic that the basis diagonalises joins the primal step, and an f that is no quadratic gets a dual like a term.
/// </summary>
internal sealed class SpectralScheme : Scheme
{
    private readonly Tracked x;
    private readonly Function f;
    private readonly Field? target;
    private readonly Coupling[] exact;
    private readonly DualBlock? ofF;
    private readonly DualBlock? holder;

    public SpectralScheme(Context context, SpectralSplit split)
        : base(context, "relaxed PDHG with a spectral metric")
    {
        f = Model.Variables[0].F;
        x = new Tracked(Model.X[0], Mixing.Relaxed, context);
        exact = Array.FindAll(Model.Terms, split.IsExact);
        if (exact.Length > 0) target = Storage.State("target", f.Space);
        if (!f.IsRoundQuadratic) ofF = new DualBlock(context, f, null, Storage.State("slope", f.Space));
        OfTerms = Array.ConvertAll(Model.Terms, term => split.IsExact(term) ? null : new DualBlock(context, term.G, term.Map, term.Z));
        Blocks = [.. OfTerms.Append(ofF).OfType<DualBlock>()];
        Metric = MetricOf(split);

        holder = ofF ?? Array.Find(Blocks, block => block.Map!.Multiple is { } multiple && multiple.Is(1) && block.Function.HasDomain);
        if (holder is not null) Answer = [Storage.State("answer", f.Space)];
        Notes.Add($"M1 is diagonal under the {(split.IsPeriodic ? "FFT" : "DCT")}{(split.Framed is null ? "" : ", behind the orthogonal transform")}");
        Notes.AddRange(exact.Select(term => $"the quadratic on {term.Map.Expression} is minimised exactly in the primal step"));
    }

    public SpectralMetric Metric { get; }

    /// <summary>One for each term; none for a term that is taken exactly.</summary>
    public DualBlock?[] OfTerms { get; }

    /// <summary>Those, and then f's if it has one.</summary>
    public DualBlock[] Blocks { get; }

    /// <summary>Whether the answer meets every constraint by the way it is made, so that no row needs judging.</summary>
    public bool KeepsConstraints => Blocks.All(block => block == holder || !block.Function.Pieces.Any(piece => piece.HasBox || piece.Atom is { IsIndicator: true }));

    /// <summary>How its duals are made feasible without leaving the engine, if they can be.</summary>
    public DualRepair? Repair { get; private set; }

    public override bool Restarts => false;

    /// <summary>It converges within some dozens of iterations, so its steps must settle within the first few.</summary>
    public override int ShortestEpoch => 6;

    public override IEnumerable<Routine> Routines => base.Routines.Concat(Repair?.Routines ?? []);

    public override Scheme Build()
    {
        Repair = DualRepair.TryCreate(Context, Metric, Answer[0], ofF?.Z);
        return base.Build();
    }

    protected override void WriteStart(RoutineBuilder routine)
    {
        WriteAdmissibleDuals(routine);
        routine.Add(new Call("remember the spectrum of x", new MetricAction(Metric, MetricUse.Remember), [x.Result], [x.From]));
        if (target is not null) WriteTarget(routine, target);
        foreach (DualBlock block in Blocks.Where(block => block != ofF)) block.WriteStart(routine, x.Result);
        if (ofF is null) return;

        // At a solution this is the slope that balances the terms, so a warm start stays where it is.
        Expr[] pull = Total(Model.Terms.Select((term, i) => OfTerms[i]?.Pull(routine) ?? term.Map.Backward(routine, term.Z)[0]));
        Expr step = 1 / (Expr)Controls.Probe[0];
        routine.Set("the slope of f", (ofF.Z, f.ConjugateProx(routine, (step * x.Result.Values) - pull, step)));
        ofF.WriteStart(routine, x.Result);
    }

    protected override void WriteIteration(RoutineBuilder routine)
    {
        Expr[] pull = Total(Blocks.Select(block => block.PullAtStart(routine)));
        if (ofF is null) pull += f.Gradient(x.From.Values);
        Field right = routine.Hold("right", f.Space, (target?.Values ?? Each.Zeros(f.Space)) - pull, "the right side of the primal step");
        Expr[] numbers = [.. Metric.Parts.Select(part => part.Weight), Controls.Relaxation];
        routine.Add(new Call($"{x.Result.Name} ← a step in the spectral metric", new MetricAction(Metric, MetricUse.Step), [right], [x.Result], numbers));
        foreach (DualBlock block in Blocks) block.WriteStep(routine, x);
        x.Mix(routine);
    }

    protected override void WriteMeasurement(RoutineBuilder routine)
    {
        Expr[]?[] images = Each.Of(OfTerms.Length, i => OfTerms[i] is { } block ? block.KnownImage : WriteGradient(routine, Model.Terms[i]));
        if (holder is not null) WriteAnswer(routine, holder);
        Context.Measurement.Write(
            routine,
            Answer,
            knownImage: i => holder is null ? images[i] : null,
            knownPull: i => OfTerms[i] is { } block ? [block.Pull(routine)] : null,
            dualFromProx: true,
            hasSlopeOfF: ofF is not null);
    }

    protected override void WriteMovement(RoutineBuilder routine)
    {
        Field start = Storage.State("mark", f.Space);
        Field moved = routine.Scratch("change", f.Space);
        routine.Set("how x moved since the last mark", (moved, x.Result.Values - start.Values), (start, x.Result.Values));
        for (int part = 0; part < Blocks.Length; part++)
        {
            DualBlock block = Blocks[part];
            Field mark = Storage.State("mark", block.Z.Space);
            routine.Set("how far z moved", mark.Space, [(mark, block.Z.Values)], [new(block.DualMove, (block.Z.Values - mark.Values).SquaredNorm())]);
            WritePrimalMove(routine, block, part, moved);
        }
    }

    protected override void WriteWeights(RoutineBuilder routine)
    {
    }

    // The blocks' parts come first, in their order.
    private SpectralMetric MetricOf(SpectralSplit split)
    {
        bool IsInDoubt(DualBlock block) => split.Doubted.Any(term => term.Map == block.Map);
        List<MetricPart> parts = [.. Blocks.Select(block => new MetricPart(block.Map, block.Sigma) { IsInDoubt = IsInDoubt(block) })];
        parts.AddRange(exact.Select(term => new MetricPart(term.Map, term.G.Modulus!) { IsExact = true }));
        if (ofF is null && f.Modulus is { } modulus) parts.Add(new MetricPart(null, modulus));
        return new SpectralMetric(f.Space, [.. parts])
        {
            IsPeriodic = split.IsPeriodic,
            LeastRank = Model.Terms.SelectMany(term => term.Map.Factors).OfType<Opaque>().Select(whole => whole.Block.LeastRank).Append(1).Max(),
            FramedPart = split.Framed is { } framed ? parts.FindIndex(part => part.Map == framed.Map) : null,
        };
    }

    private Expr[] Total(IEnumerable<Expr[]> pulls) => pulls.Aggregate(Each.Zeros(f.Space), (sum, pull) => sum + pull);

    // Minus the gradient of the exact terms at x = 0.
    private void WriteTarget(RoutineBuilder routine, Field into)
    {
        Field AtZero(Coupling term) => routine.Hold("slope", term.Space, term.G.Gradient(Each.Zeros(term.Space)), "∇g(0)");
        routine.Set("what the quadratics ask for", (into, -Total(exact.Select(term => term.Map.Backward(routine, AtZero(term))[0]))));
    }

    // An exact term needs its dual only to be measured. It gives Ax.
    private Expr[] WriteGradient(RoutineBuilder routine, Coupling term)
    {
        Expr[] image = term.Map.Forward(routine, Model.X);
        routine.Set("z ← ∇g(Ax)", (term.Z, term.G.Gradient(image)));
        return image;
    }

    // x itself only tends to the function's domain and kinks. The step is fixed, so that measuring again gives the same point.
    private void WriteAnswer(RoutineBuilder routine, DualBlock block)
    {
        Expr step = Controls.Probe[block == ofF ? 0 : Array.IndexOf(OfTerms, block) + 1];
        Expr[] point = block.Function.Prox(routine, x.Result.Values + (step * block.Z.Values), step);
        routine.Set("the point at which the function has about this slope", (Answer[0], point));
    }

    private void WritePrimalMove(RoutineBuilder routine, DualBlock block, int part, Field moved)
    {
        if (block.Map is not { IsLocal: false })
        {
            Expr[] image = block.Map?.Forward(routine, [moved]) ?? moved.Values;
            routine.Count("how far Ax moved", block.Z.Space, new Tally(block.PrimalMove, image.SquaredNorm()));
            return;
        }

        // ‖AΔx‖ would miss that a loose symbol damps x where A does not see it.
        Field weighed = routine.Scratch("weighed", f.Space);
        routine.Add(new Call("the symbol times Δx", new MetricAction(Metric, MetricUse.Multiply, part), [moved], [weighed]));
        routine.Count("how far x moved under the symbol", f.Space, new Tally(block.PrimalMove, moved.Values.Dot(weighed.Values)));
    }
}
