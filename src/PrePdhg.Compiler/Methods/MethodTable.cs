using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Admm;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Methods;

/// <summary>The schemes that each method stands for.</summary>
internal static class MethodTable
{
    /// <summary>With θ = 2t‖A‖², the fewest proximal gradient steps for which c(p) of (3.9) is below θ.</summary>
    private const int ProvenSteps = 11;

    /// <summary>The first scheme runs; an automatic solve falls back on the second.</summary>
    public static Scheme[] Schemes(Context context, MethodShape method)
    {
        Controls controls = context.Controls;
        Mixing relaxed = method.Variant == 1 ? Mixing.Matrix : Mixing.Relaxed;
        MetricChoice Scalar(Coupling term) => new(MetricKind.Scalar);
        MetricChoice Swept(Coupling term) => term.Map.IsLocal && !term.G.IsWhole ? new(MetricKind.Gram, InnerChoice.Sweeps(method.Variant, controls.Sweeps)) : Scalar(term);
        MetricChoice Solved(Coupling term) => new(MetricKind.Gram, DualStep.IsLinear(term.G) ? new(InnerKind.Exact, 1) : new(InnerKind.Fista, 100, Expr.Max(1e-8, 8 * Expr.Epsilon)));
        MetricChoice Proven(Coupling term) => new(MetricKind.Gram, new(InnerKind.ProximalGradient, ProvenSteps))
        {
            Theta = Each.Repeat(2 * (Expr)controls.DualTau[0] * context.Storage.Supplied("squaredNorm", new SquaredNorm(term.Map)), term.Space.Components),
        };

        RefuseWhatDoesNotFit(context.Model, method.Family);
        Scheme[] schemes = method.Family switch
        {
            Family.Auto => AutomaticChoice.Schemes(context),
            Family.Pdhg => [new PdhgScheme(context, "PDHG", Scalar, 1, hasOneStep: true)],
            Family.DiagonalPdhg => [new PdhgScheme(context, "diagonally preconditioned PDHG", _ => new(MetricKind.Diagonal), 1)],
            Family.ChambollePock => [new PdhgScheme(context, "Chambolle–Pock with extrapolation θ", Scalar, controls.Extrapolation, hasOneStep: true)],
            Family.IPrePdhg => [new PdhgScheme(context, "iPrePDHG", Swept, 1)],
            Family.ProvenIPrePdhg => [new PdhgScheme(context, "iPrePDHG with the parameters of Lemma 3.8", Proven, 1)],
            Family.IPreAdmm => [new PreconditionedAdmmScheme(context, Swept)],
            Family.Ipdha1 => [new PdhgScheme(context, "IPDHA1", Solved, 0, hasOneStep: true)],
            Family.Rpdha1 => [new PdhgScheme(context, "RPDHA1", Solved, 0, relaxed, hasOneStep: true)],
            Family.Rpdha2 => [new PdhgScheme(context, "RPDHA2", Scalar, 1, relaxed, hasOneStep: true)],
            Family.Admm => [Admm(context, method.Variant)],
            Family.PeacemanRachford => [new PeacemanRachford(context, method.Variant == 1)],
            _ => [new PdfpScheme(context)],
        };
        return Array.ConvertAll(schemes, scheme => scheme.Build());
    }

    // In the order of AdmmForm.
    private static Scheme Admm(Context context, int form) => form switch
    {
        0 => new PrimalAdmm(context, swapped: false),
        1 => new MasterAdmm(context),
        2 => new DualAdmm(context),
        3 => new PrimalDualAdmm(context),
        4 => new PrimalAdmm(context, swapped: true),
        5 or 6 => new ThreeSubproblemAdmm(context, dual: form == 6),
        _ => throw new PlanException("The form is none of AdmmForm's."),
    };

    private static void RefuseWhatDoesNotFit(ProblemModel model, Family family)
    {
        if (family == Family.ProvenIPrePdhg && !model.IsStronglyConvex)
        {
            throw new PlanException("Lemma 3.8 needs a strongly convex f, such as a multiple of SquaredL2. Method.Auto takes any problem.");
        }

        // The first improved algorithms fix both metrics, and take Metric.Gram only for its inner solver.
        bool namesInnerSolvers = family is Family.Ipdha1 or Family.Rpdha1 && model.PrimalMetric is null && model.Terms.All(term => term.Metric is null or { Kind: "Gram" });
        if (model.HasExplicitMetrics && !namesInnerSolvers && family is not (Family.Auto or Family.IPrePdhg or Family.IPreAdmm))
        {
            throw new PlanException("This method brings its own metrics. Leave the declared ones out, or use Method.IPrePdhg or Method.Auto.");
        }
    }
}
