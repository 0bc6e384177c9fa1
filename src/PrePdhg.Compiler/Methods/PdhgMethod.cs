using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;

namespace PrePdhg.Compiler.Methods;

/// <summary>Plain PDHG.</summary>
internal sealed class PdhgMethod() : MethodDefinition("Pdhg")
{
    public override Scheme[] Schemes(Context context, int variant) =>
        [new PdhgScheme(context, "PDHG", ScalarMetric, extrapolation: 1, hasOneStep: true)];

    public override StepSizes Steps(StepSite site) => new ClassicalSteps(site.Number(0), site.Number(1), Theta: 1).Settle(site);
}

/// <summary>PDHG with any extrapolation.</summary>
internal sealed class ChambollePockMethod() : MethodDefinition("ChambollePock")
{
    public override Scheme[] Schemes(Context context, int variant) =>
        [new PdhgScheme(context, "Chambolle–Pock with extrapolation θ", ScalarMetric, context.Controls.Extrapolation, hasOneStep: true)];

    public override StepSizes Steps(StepSite site) =>
        new ClassicalSteps(site.Number(0), site.Number(1), site.Number(2)!.Value).Settle(site);
}

/// <summary>PDHG without extrapolation.</summary>
internal sealed class ArrowHurwiczMethod() : MethodDefinition("ArrowHurwicz")
{
    public override MethodDefinition Code { get; } = new ChambollePockMethod();

    public override Scheme[] Schemes(Context context, int variant) => Code.Schemes(context, variant);

    public override StepSizes Steps(StepSite site) => new ClassicalSteps(site.Number(0), site.Number(1), Theta: 0).Settle(site);
}
