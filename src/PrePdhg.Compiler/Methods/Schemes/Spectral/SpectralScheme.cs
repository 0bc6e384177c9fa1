using PrePdhg.Compiler.Contract;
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
    private readonly Field work;
    private readonly TermProducts[] products;
    private readonly Field? target;
    private readonly Coupling[] exact;
    private readonly DualBlock? ofF;
    private readonly DualBlock? holder;
    private Routine[] retired = [];

    public SpectralScheme(Context context, SpectralSplit split)
        : base(context, "relaxed PDHG with a spectral metric")
    {
        f = Model.Variables[0].F;
        x = new Tracked(Model.X[0], Mixing.Relaxed, context);
        work = Storage.NewField("v", f.Space, Lifetime.Scratch);
        products = TermProducts.Of(Model, work);
        exact = Array.FindAll(Model.Terms, split.IsExact);
        if (exact.Length > 0) target = Storage.State("target", f.Space);
        if (!f.IsRoundQuadratic) ofF = new DualBlock(context, f, new TermProducts(null), Storage.State("slope", f.Space));
        OfTerms = [.. Model.Terms.Zip(products, (term, own) => split.IsExact(term) ? null : new DualBlock(context, term.G, own, term.Z))];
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

    public override bool Restarts => false;

    /// <summary>It converges within some dozens of iterations, so its steps must settle within the first few.</summary>
    public override int ShortestEpoch => 6;

    public override IEnumerable<Routine> Routines => base.Routines.Concat(retired);

    public override Scheme Build()
    {
        if (Context.Edition == Edition.Release110) retired = Release110Repair.RoutinesOf(Context, this, products, work);
        return base.Build();
    }

    protected override void WriteStart(RoutineBuilder routine)
    {
        WriteAdmissibleDuals(routine);
        if (ofF is not null)
        {
            // At a solution this is the slope that balances the terms, so a warm start stays where it is.
            Expr[] pull = Total(Model.Terms.Select((term, i) => products[i].Backward(routine, term.Z)));
            Expr step = 1 / (Expr)Controls.Probe[0];
            routine.Set("the slope of f", (ofF.Z.Result, f.ConjugateProx(routine, (step * x.Result.Values) - pull, step)));
        }

        foreach (Tracked tracked in Blocks.Select(block => block.Z).Append(x)) tracked.Restart(routine);
        if (target is null) return;

        WriteTarget(routine, target);
        routine.Add(new Call("remember the spectrum of x", new MetricAction(Metric, MetricUse.Remember), [x.Result], [work]));
    }

    protected override void WriteIteration(RoutineBuilder routine)
    {
        Expr[] pull = Total(Blocks.Select(block => block.Products.Backward(routine, block.Z.From)));
        if (ofF is null) pull += f.Gradient(x.From.Values);
        routine.Set("the right side of the primal step", (work, (target?.Values ?? Each.Zeros(f.Space)) - pull));

        // Without exact terms it solves for the change, which needs no spectrum of x.
        var action = new MetricAction(Metric, target is null ? MetricUse.Invert : MetricUse.Step);
        Expr[] numbers = [.. Metric.Parts.Select(part => part.Weight), Controls.Relaxation];
        routine.Add(new Call($"{x.Result.Name} ← a step in the spectral metric", action, [work], [x.Result], numbers));
        Expr[] next = target is null ? x.From.Values + x.Result.Values : x.Result.Values;
        routine.Set($"v ← the extrapolated {x.Result.Name}", (x.Result, next), (work, (2 * next) - x.From.Values));
        x.Mix(routine);
        foreach (DualBlock block in Blocks) block.WriteStep(routine, work);
    }

    protected override void WriteMeasurement(RoutineBuilder routine)
    {
        Expr[]?[] images = Each.Of(OfTerms.Length, i => OfTerms[i] is null ? WriteGradient(routine, i) : null);
        if (holder is not null) WriteAnswer(routine, holder);
        Context.Measurement.Write(
            routine,
            Answer,
            knownImage: i => (holder is null ? images[i] : null) ?? products[i].Forward(routine, Answer[0]),
            knownPull: i => [products[i].Backward(routine, Model.Z[i])],
            dualFromProx: true,
            hasSlopeOfF: ofF is not null);
    }

    protected override void WriteMovement(RoutineBuilder routine)
    {
        Field mark = Storage.State("mark", f.Space);
        routine.Set("the mark becomes the change since then", (mark, x.Result.Values - mark.Values));
        for (int part = 0; part < Blocks.Length; part++)
        {
            Blocks[part].WriteDualMove(routine);
            WritePrimalMove(routine, part, mark);
        }

        routine.Set("remember this point", (mark, x.Result.Values));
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
            LeastRank = Model.Terms.SelectMany(term => term.Map.Factors)
                .OfType<Opaque>()
                .Select(whole => whole.Block.LeastRank)
                .Append(1)
                .Max(),
            FramedPart = split.Framed is { } framed ? parts.FindIndex(part => part.Map == framed.Map) : null,
        };
    }

    private Expr[] Total(IEnumerable<Expr[]> pulls) => pulls.Aggregate(Each.Zeros(f.Space), (sum, pull) => sum + pull);

    // Minus the gradient of the exact terms at x = 0.
    private void WriteTarget(RoutineBuilder routine, Field into)
    {
        Expr[] PullAtZero(Coupling term)
        {
            TermProducts own = products[Array.IndexOf(Model.Terms, term)];
            routine.Set("∇g(0)", (own.Image!, term.G.Gradient(Each.Zeros(term.Space))));
            return own.Backward(routine, own.Image!);
        }

        routine.Set("what the quadratics ask for", (into, -Total(exact.Select(PullAtZero))));
    }

    // An exact term needs its dual only to be measured. It gives Ax.
    private Expr[] WriteGradient(RoutineBuilder routine, int term)
    {
        Expr[] image = products[term].Forward(routine, x.Result);
        routine.Set("z ← ∇g(Ax)", (Model.Z[term], Model.Terms[term].G.Gradient(image)));
        return image;
    }

    // x itself only tends to the function's domain and kinks. The step is fixed, so that measuring again gives the same point.
    private void WriteAnswer(RoutineBuilder routine, DualBlock block)
    {
        Expr step = Controls.Probe[block == ofF ? 0 : Array.IndexOf(OfTerms, block) + 1];
        Expr[] point = block.Function.Prox(routine, x.Result.Values + (step * block.Z.Result.Values), step);
        routine.Set("the point at which the function has about this slope", (Answer[0], point));
    }

    private void WritePrimalMove(RoutineBuilder routine, int part, Field moved)
    {
        DualBlock block = Blocks[part];
        if (block.Map is not { IsLocal: false })
        {
            routine.Count(
                "how far Ax moved",
                block.Function.Space,
                new Tally(block.PrimalMove, block.Products.Forward(routine, moved).SquaredNorm()));
            return;
        }

        // ‖AΔx‖ would miss that a loose symbol damps x where A does not see it.
        routine.Add(new Call("the symbol times Δx", new MetricAction(Metric, MetricUse.Multiply, part), [moved], [work]));
        routine.Count("how far x moved under the symbol", f.Space, new Tally(block.PrimalMove, moved.Values.Dot(work.Values)));
    }
}
