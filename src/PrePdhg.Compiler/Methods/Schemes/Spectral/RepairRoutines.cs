using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Methods.Schemes.Spectral;

/// <summary>
/// Routines that make the duals feasible, so that they give a bound. Accelerated projections in the spectral metric shrink the
/// imbalance Σ Aᵀz, and hand most of it to the data term, for which a small change costs next to nothing. Then one dual, the absorber,
/// cancels the rest by a solve with its own AᵀA. A gradient cannot cancel a mean, so the data term does that first.
/// </summary>
internal sealed class RepairRoutines
{
    private readonly Context context;
    private readonly RepairedDual[] duals;
    private readonly RepairedDual absorber;
    private readonly RepairedDual? leveller;
    private readonly Field point;
    private readonly Expr[] fixedSlope;
    private readonly Field balanced;
    private readonly Field rest;
    private readonly Field work;
    private readonly Field? levelled;
    private readonly Field? meanGain;

    private RepairRoutines(Context context, SpectralMetric metric, RepairedDual[] duals, RepairedDual absorber, Field point, Field work)
    {
        this.context = context;
        this.duals = duals;
        this.absorber = absorber;
        this.point = point;
        Storage storage = context.Storage;
        leveller = absorber.IsOrthogonal ? null : Array.Find(duals, dual => dual.HoldsData);
        fixedSlope = duals.Any(dual => dual.Map is null) ? Each.Zeros(point.Space) : F.Gradient(point.Values);
        balanced = storage.State("balanced", absorber.Function.Space);
        rest = storage.State("rest", point.Space);
        this.work = work;
        levelled = leveller is null ? null : storage.State("levelled", leveller.Function.Space);
        meanGain = leveller is null ? null : storage.State("meanGain", point.Space);

        Momentum = storage.Control("momentum");
        Stiffness = storage.Control("stiffness");
        Reach = storage.Control("reach");
        Distance = storage.Sum("distance");
        WorthOfImbalance = storage.Sum("worthOfImbalance");
        LargestImbalance = storage.Maximum("largestImbalance");

        Prepare = RoutineBuilder.Build(storage, "PrepareRepair", WritePrepare);
        Begin = RoutineBuilder.Build(storage, "BeginRepair", routine => Array.ForEach(duals, dual => dual.WriteStart(routine)));
        Round = RoutineBuilder.Build(storage, "Repair", routine => WriteRound(routine, metric));
        Close = RoutineBuilder.Build(storage, "CloseRepair", WriteClose);
        Price = RoutineBuilder.Build(storage, "PriceRepair", WritePrice);
    }

    /// <summary>What depends on the operators alone.</summary>
    public Routine Prepare { get; }

    /// <summary>Starts from the duals of the last measurement.</summary>
    public Routine Begin { get; }

    /// <summary>One projection.</summary>
    public Routine Round { get; }

    /// <summary>Balances the projected duals, and totals their gauge.</summary>
    public Routine Close { get; }

    /// <summary>
    /// Totals the dual value of the balanced duals times <see cref="Controls.Shrink"/>, and what its rounding depends on.
    /// </summary>
    public Routine Price { get; }

    public IEnumerable<Routine> Routines => [Prepare, Begin, Round, Close, Price];

    /// <summary>Whether rounds can help, which takes a data term to hand the imbalance to.</summary>
    public bool Spreads => duals.Any(dual => dual.HoldsData);

    public Scalar Momentum { get; }

    /// <summary>How many times less readily the other duals move than in an iteration.</summary>
    public Scalar Stiffness { get; }

    /// <summary>How far the data asks an entry of x to move.</summary>
    public Scalar Reach { get; }

    /// <summary>The sum of how far each entry of x may be from a solution.</summary>
    public Total Distance { get; }

    /// <summary>The same, weighted by what rounding has left of the imbalance.</summary>
    public Total WorthOfImbalance { get; }

    public Total LargestImbalance { get; }

    private Function F => context.Model.Variables[0].F;

    private Measurement Totals => context.Measurement;

    /// <summary>None if no dual can absorb, a conjugate has no formula, or f takes any imbalance at a cost of the second order.</summary>
    /// <param name="context">The plan.</param>
    /// <param name="metric">The scheme's metric.</param>
    /// <param name="point">Its answer.</param>
    /// <param name="slope">The dual of f, if that has one.</param>
    /// <param name="products">Those of each term.</param>
    /// <param name="work">The scratch like x that they use.</param>
    public static RepairRoutines? TryCreate(
        Context context, SpectralMetric metric, Field point, Field? slope, TermProducts[] products, Field work)
    {
        ProblemModel model = context.Model;
        Function f = model.Variables[0].F;
        IEnumerable<Piece> pieces = model.Terms.SelectMany(term => term.G.Pieces).Concat(f.Pieces);
        bool hasFormulas = pieces.All(piece => piece.HasKnownConjugate && piece.Atom is not WholeAtom { IsQuadratic: true });
        if (!hasFormulas || f.Pieces.Any(piece => piece.IsCurved)) return null;

        List<RepairedDual> duals = [.. model.Terms.Zip(products, (term, own) => new RepairedDual(context.Storage, term.G, own, term.Z))];
        if (slope is not null) duals.Add(new RepairedDual(context.Storage, f, new TermProducts(null), slope));
        return AbsorberOf(duals) is { } absorber ? new RepairRoutines(context, metric, [.. duals], absorber, point, work) : null;
    }

    // The slopes of a cone cannot take a pull in every direction, so a box is the last choice.
    private static RepairedDual? AbsorberOf(List<RepairedDual> duals)
    {
        bool CanAbsorb(RepairedDual dual) => dual.IsOrthogonal || (dual.Map!.GradientRank > 0 && duals.Exists(other => other.HoldsData));
        bool IsCone(Piece piece) => piece.HasBox && piece.Lower.Concat(piece.Upper).Any(bound => double.IsInfinity(bound.Number));
        return duals.Where(dual => CanAbsorb(dual) && !dual.Function.Pieces.Any(IsCone))
            .OrderBy(dual => dual.Function.Pieces.Any(piece => piece.HasBox))
            .ThenBy(dual => dual.IsOrthogonal)
            .FirstOrDefault();
    }

    private void WriteMeans(RoutineBuilder routine, Field values, Field into) =>
        routine.Add(new Call("the mean of each grid", new GridMeans(absorber.Map!.GradientRank), [values], [into]));

    private void WriteImbalance(RoutineBuilder routine, IEnumerable<RepairedDual> parts, Func<RepairedDual, Field> dualOf) =>
        routine.Set(
            "the imbalance", (rest, parts.Aggregate(fixedSlope, (sum, part) => sum + part.Products.Backward(routine, dualOf(part)))));

    // What the leveller's pull gains in the mean when its dual moves along the image of a constant.
    private void WritePrepare(RoutineBuilder routine)
    {
        if (leveller is null) return;
        routine.Set("a constant", (work, Each.Repeat(1, point.Space.Components)));
        leveller.Products.Forward(routine, work);
        leveller.Products.Backward(routine, leveller.Products.Image!);
        WriteMeans(routine, leveller.Products.Pull!, meanGain!);
    }

    private void WriteRound(RoutineBuilder routine, SpectralMetric metric)
    {
        if (!Spreads) return;
        RepairedDual DualOf(MetricPart part) => duals.First(dual => dual.Map == part.Map);
        Expr WeightOf(MetricPart part) => part.IsExact || DualOf(part).HoldsData ? part.Weight : part.Weight / Stiffness;

        WriteImbalance(routine, duals, dual => dual.Ahead);
        routine.Add(new Call(
            "the imbalance's potential",
            new MetricAction(metric, MetricUse.Invert),
            [rest],
            [work],
            [.. metric.Parts.Select(WeightOf)]));
        foreach (MetricPart part in metric.Parts)
        {
            RepairedDual dual = DualOf(part);
            dual.WriteStep(routine, dual.Ahead.Values - (WeightOf(part) * dual.Products.Forward(routine, work)), Momentum);
        }
    }

    private void WriteClose(RoutineBuilder routine)
    {
        IEnumerable<RepairedDual> others = duals.Where(dual => dual != absorber);
        if (leveller is not null)
        {
            WriteImbalance(routine, others, dual => dual.Projected);
            WriteMeans(routine, rest, work);
            routine.Set("the constant that cancels its mean", (work, work.Values / meanGain!.Values));
            routine.Set("move along its image", (levelled!, leveller.Projected.Values - leveller.Products.Forward(routine, work)));
            WriteGauge(routine, leveller);
        }

        WriteImbalance(routine, others, FinalOf);
        routine.Set("cancel the imbalance", (balanced, Absorbed(routine)));
        WriteGauge(routine, absorber);
    }

    private Expr[] Absorbed(RoutineBuilder routine)
    {
        if (absorber.IsOrthogonal) return -absorber.Products.Forward(routine, rest) / Square(absorber.Map?.Scale ?? 1);

        routine.Set("with the absorber's own pull", (rest, rest.Values + absorber.Products.Backward(routine, absorber.Projected)));
        var solve = new LinearSolve([absorber.Map!], [0], Outer: false) { IsByTransform = true };
        routine.Add(new Call("solve AᵀAφ = imbalance", solve, [rest], [work], 0, 1));
        return absorber.Projected.Values - absorber.Products.Forward(routine, work);
    }

    private Field FinalOf(RepairedDual dual) => dual == absorber ? balanced : dual == leveller ? levelled! : dual.Projected;

    private void WriteGauge(RoutineBuilder routine, RepairedDual dual) =>
        routine.Count("the gauge", dual.Function.Space, new Tally(Totals.Gauge, dual.ConjugateAt(routine, FinalOf(dual).Values).Gauge));

    private void WritePrice(RoutineBuilder routine)
    {
        Tally[] Priced(Function function, Expr[] slope)
        {
            Dual dual = function.Conjugate(routine, (Expr)context.Controls.Shrink * slope, hint: Each.Zeros(function.Space), step: 1);
            return [new(Totals.DualValue, -dual.Value), new(Totals.Magnitude, Abs(dual.Value)), new(Totals.Gauge, dual.Gauge)];
        }

        for (int i = 0; i < context.Model.Terms.Length; i++)
        {
            Expr[] z = FinalOf(duals[i]).Values;
            Tally[] sizes = [new(Totals.LargestZ[i], z.Map(Abs).Largest()), new(Totals.TotalZ[i], z.Map(Abs).Sum())];
            routine.Count("g*(z)", duals[i].Function.Space, [.. Priced(duals[i].Function, z), .. sizes]);
        }

        Expr[] slope = duals.Last() is { Map: null } ofF ? FinalOf(ofF).Values : fixedSlope;
        Expr[] replaced = absorber.IsOrthogonal ? Each.Zeros(point.Space) : absorber.Products.Backward(routine, absorber.Projected);
        Expr[] imbalance = (rest.Values - replaced + absorber.Products.Backward(routine, balanced)).Map(Abs);
        Expr[] distances = point.Values.Map(entry => Abs(entry - context.Controls.Level[0]) + Reach);
        routine.Count("f* and the imbalance", point.Space,
        [
            .. Priced(F, slope),
            new(Distance, distances.Sum()),
            new(WorthOfImbalance, imbalance.Dot(distances)),
            new(LargestImbalance, imbalance.Largest()),
            new(Totals.LargestX, point.Values.Map(Abs).Largest()),
        ]);
    }
}
