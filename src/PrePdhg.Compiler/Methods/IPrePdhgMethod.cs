using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Methods;

/// <summary>A method of Liu, Xu and Yin with the arguments τ and a count of sweeps.</summary>
internal abstract class SweepingMethod(string name) : PreconditionedMethod(name)
{
    public override IEnumerable<int> Variants => Enumerable.Range(1, MethodShape.ManySweeps);

    public override ArgumentRole RoleOf(int parameter) => parameter == 1 ? ArgumentRole.SweepCount : ArgumentRole.Data;

    public override int VariantOf(Node method) => method[1].Integer;

    public override StepSizes Steps(StepSite site)
    {
        site.Set(site.Controls.Sweeps, site.Number(1)!.Value);
        return WithMetrics(site, site.Number(0));
    }

    protected static Func<Coupling, MetricChoice> Swept(Context context, int sweeps) => term =>
        term.Map.IsLocal && !term.G.IsWhole
            ? new(MetricKind.Gram, InnerChoice.Sweeps(sweeps, context.Controls.Sweeps))
            : ScalarMetric(term);
}

/// <summary>Their Algorithm 3.1.</summary>
internal sealed class IPrePdhgMethod() : SweepingMethod("IPrePdhg")
{
    public override bool SweepsByDefault => true;

    public override Scheme[] Schemes(Context context, int variant) =>
        [new PdhgScheme(context, "iPrePDHG", Swept(context, variant), extrapolation: 1)];
}

/// <summary>Their Algorithm 3.2.</summary>
internal sealed class IPreAdmmMethod() : SweepingMethod("IPreAdmm")
{
    public override Scheme[] Schemes(Context context, int variant) => [new PreconditionedAdmmScheme(context, Swept(context, variant))];
}
