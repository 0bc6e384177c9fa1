using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Methods;

/// <summary>IPDHA1: M1 = rI and M2 = sAAᵀ, without extrapolation.</summary>
internal sealed class Ipdha1Method() : MethodDefinition("Ipdha1")
{
    /// <summary>The dual step of M2 = sAAᵀ, solved to near the working precision.</summary>
    public static MetricChoice SolvedGram(Coupling term) =>
        new(MetricKind.Gram, DualStep.IsLinear(term.G)
            ? new(InnerKind.Exact, 1)
            : new(InnerKind.Fista, 100, Expr.Max(1e-8, 8 * Expr.Epsilon)));

    // It fixes both metrics, and takes Metric.Gram only for its inner solver.
    public override bool TakesMetricsOf(ProblemModel model) =>
        model.PrimalMetric is null && model.Terms.All(term => term.Metric is null or { Definition: GramMetric });

    public override Scheme[] Schemes(Context context, int variant) =>
        [new PdhgScheme(context, "IPDHA1", SolvedGram, extrapolation: 0, hasOneStep: true)];

    public override StepSizes Steps(StepSite site) => (ClassicalSteps.Inverted(site, theta: 0) with { HasGramMetric = true }).Settle(site);
}

/// <summary>IPDHA2, which is PDHG with M1 = rI and M2 = sI.</summary>
internal sealed class Ipdha2Method() : MethodDefinition("Ipdha2")
{
    public override MethodDefinition Code { get; } = new PdhgMethod();

    public override Scheme[] Schemes(Context context, int variant) => Code.Schemes(context, variant);

    public override StepSizes Steps(StepSite site) => ClassicalSteps.Inverted(site, theta: 1).Settle(site);
}

/// <summary>One of those followed by a relaxation. Variant 1 has a matrix D as its fourth argument.</summary>
internal abstract class RelaxedMethod(string name) : MethodDefinition(name)
{
    private const int Matrix = 3;

    public override IEnumerable<int> Variants => [0, 1];

    public override int VariantOf(Node method) => method.Arguments.Length > Matrix ? 1 : 0;

    protected static Mixing MixingOf(int variant) => variant == 1 ? Mixing.Matrix : Mixing.Relaxed;

    protected double Relax(StepSite site)
    {
        double relaxation = site.Number(2)!.Value;
        site.Set(site.Controls.Relaxation, relaxation);
        if (VariantOf(site.Method) == 0)
        {
            return relaxation < 2 ? relaxation : throw StepSite.Refusal(nameof(relaxation), nameof(relaxation), relaxation, "below 2");
        }

        site.UseRelaxationMatrix(Matrix);
        site.Warn("With a relaxation matrix, convergence rests on Assumption 3.1 of the improved PDHG paper, which is not checked");
        return relaxation;
    }
}

internal sealed class Rpdha1Method() : RelaxedMethod("Rpdha1")
{
    public override bool TakesMetricsOf(ProblemModel model) => new Ipdha1Method().TakesMetricsOf(model);

    public override Scheme[] Schemes(Context context, int variant) =>
        [new PdhgScheme(context, "RPDHA1", Ipdha1Method.SolvedGram, extrapolation: 0, MixingOf(variant), hasOneStep: true)];

    public override StepSizes Steps(StepSite site) =>
        (ClassicalSteps.Inverted(site, theta: 0) with { HasGramMetric = true, Relax = () => Relax(site) }).Settle(site);
}

internal sealed class Rpdha2Method() : RelaxedMethod("Rpdha2")
{
    public override Scheme[] Schemes(Context context, int variant) =>
        [new PdhgScheme(context, "RPDHA2", ScalarMetric, extrapolation: 1, MixingOf(variant), hasOneStep: true)];

    public override StepSizes Steps(StepSite site) =>
        (ClassicalSteps.Inverted(site, theta: 1) with { Relax = () => Relax(site) }).Settle(site);
}
