using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Spectral;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Compiler.Model.Pieces;
using static PrePdhg.Compiler.Ir.Expr;

namespace PrePdhg.Compiler.Contract;

/// <summary>
/// The routines that release 1.1.0 put after a spectral scheme's. They are never run. They only give the other loops their old
/// numbers and the plan its old fingerprint, so neither a formula nor the order of anything here may change.
/// </summary>
internal sealed class Release110Repair
{
    private readonly Context context;
    private readonly Copy[] duals;
    private readonly Copy absorber;
    private readonly Copy? leveller;
    private readonly Field point;
    private readonly Field work;
    private readonly Expr[] fixedSlope;
    private readonly Field balanced;
    private readonly Field rest;
    private readonly Field? levelled;
    private readonly Field? meanGain;

    private Release110Repair(Context context, Copy[] duals, Copy absorber, Field point, Field work)
    {
        this.context = context;
        this.duals = duals;
        this.absorber = absorber;
        this.point = point;
        this.work = work;
        leveller = absorber.IsOrthogonal ? null : Array.Find(duals, dual => dual.HoldsData);
        fixedSlope = duals.Any(dual => dual.Map is null) ? Each.Zeros(point.Space) : F.Gradient(point.Values);
        balanced = Storage.State("balanced", absorber.Function.Space);
        rest = Storage.State("rest", point.Space);
        levelled = leveller is null ? null : Storage.State("levelled", leveller.Function.Space);
        meanGain = leveller is null ? null : Storage.State("meanGain", point.Space);
    }

    private Storage Storage => context.Storage;

    private Function F => context.Model.Variables[0].F;

    private Measurement Totals => context.Measurement;

    /// <param name="context">The plan.</param>
    /// <param name="scheme">The scheme.</param>
    /// <param name="products">Those of each term.</param>
    /// <param name="work">The scratch like x that they use.</param>
    public static Routine[] RoutinesOf(Context context, SpectralScheme scheme, TermProducts[] products, Field work)
    {
        ProblemModel model = context.Model;
        bool hasFormulas = model.Pieces.All(piece => piece.HasKnownConjugate && piece.Atom is not WholeAtom { IsQuadratic: true });
        if (!hasFormulas || model.Variables[0].F.Pieces.Any(piece => piece.IsCurved)) return [];

        IEnumerable<Copy> ofTerms = model.Terms.Zip(products, (term, own) => new Copy(context.Storage, term.G, own, term.Z, term.Map));
        IEnumerable<Copy> ofF = scheme.OfVariables.OfType<DualBlock>()
            .Select(block => new Copy(context.Storage, block.Function, block.Products, block.Z.Result, map: null));
        Copy[] duals = [.. ofTerms, .. ofF];
        if (AbsorberOf(duals) is not { } absorber) return [];
        return new Release110Repair(context, duals, absorber, scheme.Answer[0], work).Write(scheme.Metrics[0]);
    }

    private static Copy? AbsorberOf(Copy[] duals)
    {
        bool CanAbsorb(Copy dual) => dual.IsOrthogonal || (dual.Map!.GradientRank > 0 && duals.Any(other => other.HoldsData));
        bool IsCone(Piece piece) => piece.HasBox && piece.Lower.Concat(piece.Upper).Any(bound => double.IsInfinity(bound.Number));
        return duals.Where(dual => CanAbsorb(dual) && !dual.Function.Pieces.Any(IsCone))
            .OrderBy(dual => dual.Function.Pieces.Any(piece => piece.HasBox))
            .ThenBy(dual => dual.IsOrthogonal)
            .FirstOrDefault();
    }

    private static Dual ConjugateOf(RoutineBuilder routine, Function function, Expr[] slope) =>
        function.Conjugate(routine, slope, hint: Each.Zeros(function.Space), step: 1);

    private Routine[] Write(SpectralMetric metric)
    {
        Scalar momentum = Storage.Control("momentum");
        Scalar stiffness = Storage.Control("stiffness");
        Scalar reach = Storage.Control("reach");
        Total[] rounding = [Storage.Sum("distance"), Storage.Sum("worthOfImbalance"), Storage.Maximum("largestImbalance")];
        return
        [
            RoutineBuilder.Build(Storage, "PrepareRepair", WritePrepare),
            RoutineBuilder.Build(Storage, "BeginRepair", routine => Array.ForEach(duals, dual => dual.WriteStart(routine))),
            RoutineBuilder.Build(Storage, "Repair", routine => WriteRound(routine, metric, momentum, stiffness)),
            RoutineBuilder.Build(Storage, "CloseRepair", WriteClose),
            RoutineBuilder.Build(Storage, "PriceRepair", routine => WritePrice(routine, reach, rounding)),
        ];
    }

    private void WriteMeans(RoutineBuilder routine, Field values, Field into) =>
        routine.Add(new Call("means", new GridMeans(absorber.Map!.GradientRank), [values], [into]));

    private void WriteImbalance(RoutineBuilder routine, IEnumerable<Copy> parts, Func<Copy, Field> dualOf) =>
        routine.Set("imbalance", (rest, parts.Aggregate(fixedSlope, (sum, part) => sum + part.PullOf(routine, dualOf(part)))));

    private void WritePrepare(RoutineBuilder routine)
    {
        if (leveller is null) return;
        routine.Set("constant", (work, Each.Repeat(1, point.Space.Components)));
        leveller.Products.Forward(routine, work);
        leveller.Products.Backward(routine, leveller.Products.Image!);
        WriteMeans(routine, leveller.Products.Pulls![0], meanGain!);
    }

    private void WriteRound(RoutineBuilder routine, SpectralMetric metric, Expr momentum, Expr stiffness)
    {
        if (!duals.Any(dual => dual.HoldsData)) return;
        Copy DualOf(MetricPart part) => duals.First(dual => dual.Map == part.Map);
        Expr WeightOf(MetricPart part) => part.IsExact || DualOf(part).HoldsData ? part.Weight : part.Weight / stiffness;

        WriteImbalance(routine, duals, dual => dual.Ahead);
        routine.Add(new Call("potential", new MetricAction(metric, MetricUse.Invert), [rest], [work], [.. metric.Parts.Select(WeightOf)]));
        foreach (MetricPart part in metric.Parts)
        {
            Copy dual = DualOf(part);
            dual.WriteStep(routine, dual.Ahead.Values - (WeightOf(part) * dual.Products.Forward(routine, work)), momentum);
        }
    }

    private void WriteClose(RoutineBuilder routine)
    {
        IEnumerable<Copy> others = duals.Where(dual => dual != absorber);
        if (leveller is not null)
        {
            WriteImbalance(routine, others, dual => dual.Projected);
            WriteMeans(routine, rest, work);
            routine.Set("constant", (work, work.Values / meanGain!.Values));
            routine.Set("level", (levelled!, leveller.Projected.Values - leveller.Products.Forward(routine, work)));
            WriteGauge(routine, leveller);
        }

        WriteImbalance(routine, others, FinalOf);
        routine.Set("absorb", (balanced, Absorbed(routine)));
        WriteGauge(routine, absorber);
    }

    private Expr[] Absorbed(RoutineBuilder routine)
    {
        if (absorber.IsOrthogonal) return -absorber.Products.Forward(routine, rest) / Square(absorber.Map?.Scale ?? 1);

        routine.Set("own pull", (rest, rest.Values + absorber.PullOf(routine, absorber.Projected)));
        routine.Add(new Call("solve", new LinearSolve([absorber.Map!], [0], Outer: false) { IsByTransform = true }, [rest], [work], 0, 1));
        return absorber.Projected.Values - absorber.Products.Forward(routine, work);
    }

    private Field FinalOf(Copy dual) => dual == absorber ? balanced : dual == leveller ? levelled! : dual.Projected;

    private void WriteGauge(RoutineBuilder routine, Copy dual)
    {
        Expr gauge = ConjugateOf(routine, dual.Function, FinalOf(dual).Values).Gauge;
        routine.Count("gauge", dual.Function.Space, new Tally(Totals.Gauge, gauge));
    }

    private void WritePrice(RoutineBuilder routine, Expr reach, Total[] rounding)
    {
        Tally[] Priced(Function function, Expr[] slope)
        {
            Dual dual = ConjugateOf(routine, function, (Expr)context.Controls.Shrink * slope);
            return [new(Totals.DualValue, -dual.Value), new(Totals.Magnitude, Abs(dual.Value)), new(Totals.Gauge, dual.Gauge)];
        }

        for (int i = 0; i < context.Model.Terms.Length; i++)
        {
            Expr[] z = FinalOf(duals[i]).Values;
            Tally[] sizes = [new(Totals.LargestZ[i], z.Map(Abs).Largest()), new(Totals.TotalZ[i], z.Map(Abs).Sum())];
            routine.Count("g*", duals[i].Function.Space, [.. Priced(duals[i].Function, z), .. sizes]);
        }

        Expr[] slope = duals.Last() is { Map: null } ofF ? FinalOf(ofF).Values : fixedSlope;
        Expr[] replaced = absorber.IsOrthogonal ? Each.Zeros(point.Space) : absorber.PullOf(routine, absorber.Projected);
        Expr[] imbalance = (rest.Values - replaced + absorber.PullOf(routine, balanced)).Map(Abs);
        Expr[] distances = point.Values.Map(entry => Abs(entry - context.Controls.Level[0]) + reach);
        routine.Count("f*", point.Space,
        [
            .. Priced(F, slope),
            new(rounding[0], distances.Sum()),
            new(rounding[1], imbalance.Dot(distances)),
            new(rounding[2], imbalance.Largest()),
            new(Totals.LargestX, point.Values.Map(Abs).Largest()),
        ]);
    }

    private sealed class Copy(Storage storage, Function function, TermProducts products, Field start, LinearMap? map)
    {
        public Function Function => function;

        public TermProducts Products => products;

        public LinearMap? Map => map;

        public Field Projected { get; } = storage.State("projected", function.Space);

        public Field Ahead { get; } = storage.State("ahead", function.Space);

        public bool IsOrthogonal => Map is null || Map.IsOrthogonal;

        public bool HoldsData => !IsOrthogonal && !Map!.IsLocal;

        public Expr[] PullOf(RoutineBuilder routine, Field z) => products.Backward(routine, z)[0];

        public void WriteStart(RoutineBuilder routine) => routine.Set("start", (Projected, start.Values), (Ahead, start.Values));

        public void WriteStep(RoutineBuilder routine, Expr[] moved, Expr momentum)
        {
            Expr[] nearest = ConjugateOf(routine, function, moved).Slope;
            routine.Set("project", (Projected, nearest), (Ahead, nearest + (momentum * (nearest - Projected.Values))));
        }
    }
}
