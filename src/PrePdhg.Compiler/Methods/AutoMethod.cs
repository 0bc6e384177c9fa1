using PrePdhg.Compiler.Contract;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Multigrid;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Methods.Schemes.Spectral;
using PrePdhg.Compiler.Model;

namespace PrePdhg.Compiler.Methods;

/// <summary>Chooses method, metrics and inner solvers from the structure of a model alone.</summary>
internal sealed class AutoMethod() : PreconditionedMethod("Auto")
{
    // Past these a sweep costs more than the iterations it saves.
    private const int MaxSweptTaps = 12;
    private const int MaxSweptCell = 16;

    public override bool SweepsByDefault => true;

    public override bool LiftsQuadratics => true;

    public override StepSizes Steps(StepSite site) => WithMetrics(site, null) with
    {
        IsSafeguarded = !site.Model.HasExplicitMetrics,
        Modulus = site.Scheme is PdhgScheme { TakesExtrapolation: true } ? site.Modulus : 0,
    };

    public override Scheme[] Schemes(Context context, int variant)
    {
        ProblemModel model = context.Model;
        if (model.NamesMultigrid) return [Because(new MultigridScheme(context), "the declaration names it"), Fallback(context)];
        if (model.Terms is [var only] && !model.HasExplicitMetrics && only.G.IsPoint && only.Map.HasFastGram)
        {
            Scheme exact = Because(
                Exact(context),
                "the only term is a constraint whose AAᵀ a fast transform diagonalises, so the dual step is solved exactly");
            return [exact, AsReserve(Safe(context))];
        }

        if (SpectralSplit.Of(model, context.Edition) is not { } split) return WithLocalMetrics(context);
        if (split.Doubted.Length == 0)
        {
            string reason = split.ByGradient.Any(term => !term.Map.Smooths)
                ? "a quadratic has an output several times the size of x"
                : "frequencies describe its operators far better than a diagonal does";
            return [Because(new SpectralScheme(context, split), reason), Fallback(context)];
        }

        return
        [
            Because(new SpectralScheme(context, split), "frequencies may describe the quadratic's operator, which the data decides"),
            .. WithLocalMetrics(context),
        ];
    }

    private static Scheme[] WithLocalMetrics(Context context)
    {
        ProblemModel model = context.Model;
        HashSet<Coupling> swept = Sweepable(model);
        if (model.HasExplicitMetrics) return [Because(Fast(context, swept), "the declaration names its metrics")];
        if (swept.Count == 0)
        {
            return [Because(Safe(context), "no term is a small stencil, and diagonal metrics keep every step exact"), .. Cycles(context)];
        }

        return
        [
            Because(
                Fast(context, swept),
                "a small stencil can be swept in colours, which comes close to the best metric at the cost of a plain step"),
            .. Cycles(context),
            Because(Safe(context), "it is proven to converge, where a fixed count of sweeps is not"),
        ];
    }

    private static Scheme[] Cycles(Context context) => context.Edition == Edition.Current && CycleLimits.Suit(context.Model)
        ? [Because(new MultigridScheme(context), "a cycle carries a change across the whole grid, at the cost of several plain steps")]
        : [];

    private static PdhgScheme Exact(Context context)
    {
        var metric = new MetricChoice(MetricKind.Gram, new InnerChoice(InnerKind.Exact, 1));
        bool projects = context.Model.Variables.All(variable => !variable.F.HasDomain);

        // The norm of a group is curved across its direction, so the iterates do not circle and an anchor only holds them back.
        bool isGrouped = context.Model.Variables.All(variable =>
            variable.F.Pieces.All(piece => piece.Components.Length > 1 && !piece.IsWhole));
        return isGrouped
            ? new(context, "relaxed PrePDHG", _ => metric, extrapolation: 1, Mixing.Relaxed, projects) { Relaxation = 1.75 }
            : new(context, "PrePDHG with Halpern restarts", _ => metric, extrapolation: 1, Mixing.Halpern, projects) { Relaxation = 2 };
    }

    private static PdhgScheme Fast(Context context, HashSet<Coupling> swept)
    {
        ProblemModel model = context.Model;
        bool isFree = !model.HasExplicitMetrics;
        bool schedules = isFree && model.IsStronglyConvex;

        // Relaxing stores the iterates twice and wants a third sweep, which only pays where whole-array calls take most of the time.
        bool hasCalls = model.Terms.Any(term => !term.Map.IsLocal || term.G.IsWhole) || model.Variables.Any(variable => variable.F.IsWhole);
        bool relaxes = isFree && !schedules && hasCalls;
        bool isFreeStencil = isFree && !hasCalls;
        var inner = new InnerChoice(InnerKind.Sweeps, relaxes ? 3 : 2) { Overshoot = isFreeStencil ? context.Controls.Overshoot : 1 };
        var sweeps = new MetricChoice(MetricKind.Gram, inner);
        return new(
            context,
            relaxes ? "relaxed iPrePDHG" : "iPrePDHG",
            term => swept.Contains(term) ? sweeps : Diagonal(term),
            extrapolation: schedules ? context.Controls.Extrapolation : 1,
            relaxes ? Mixing.Relaxed : Mixing.None)
        {
            Relaxation = 1.5,
            Overshoot = isFreeStencil ? OvershootOf(swept) : null,
            CanFocus = isFreeStencil,
        };
    }

    // At 1.45 a sweep carries a change 2.6 times as far. The outer iteration is unstable from 1.55 on, and sooner for wider stencils.
    private static double OvershootOf(HashSet<Coupling> swept) =>
        swept.All(term => term.Map.Rows!.All(row => row.Length <= 2)) ? 1.45 : 1.25;

    private static Scheme Fallback(Context context) => Because(Safe(context), "it is proven to converge, whatever was estimated");

    private static Scheme AsReserve(Scheme scheme)
    {
        scheme.IsReserve = true;
        return scheme;
    }

    private static Scheme Because(Scheme scheme, string reason)
    {
        scheme.Notes.Insert(0, "chosen because " + reason);
        return scheme;
    }

    // Halpern's anchor damps the circling of piecewise linear problems. Where every g is curved there is none, and it only holds back.
    private static PdhgScheme Safe(Context context) => context.Model.Terms.All(term => term.G.Modulus is not null && !term.G.HasDomain)
        ? new(context, "relaxed diagonal PDHG", Diagonal, 1, Mixing.Relaxed) { Relaxation = 1.9, CanFocus = true }
        : new(context, "diagonal PDHG with Halpern restarts", Diagonal, 1, Mixing.Halpern) { Relaxation = 2, CanFocus = true };

    private static MetricChoice Diagonal(Coupling term) => new(term.Map.IsLocal ? MetricKind.Diagonal : MetricKind.Equilibrated);

    private static HashSet<Coupling> Sweepable(ProblemModel model)
    {
        var swept = new HashSet<Coupling>();
        Offset? cell = null;
        static bool IsSmallStencil(Coupling term) => term.Map.IsLocal && term.Map.Rows!.All(row => row.Length <= MaxSweptTaps);
        foreach (Coupling term in model.Terms.Where(term => term.Metric is null && !term.G.IsWhole && IsSmallStencil(term)))
        {
            // Colourings with unlike periods would multiply the size of the cell.
            Offset period = Sweeps.ColouringOf(term).Period;
            Offset joint = cell is { } known ? Sweeps.CommonPeriod(known, period) : period;
            if (period == Offset.One || joint.Volume > MaxSweptCell) continue;
            cell = joint;
            swept.Add(term);
        }

        return swept;
    }
}
