using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Admm;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Methods;

/// <summary>A method of Yan and Yin, whose first argument is the step λ of both subproblems.</summary>
internal abstract class SplittingMethod(string name) : MethodDefinition(name)
{
    public override StepSizes Steps(StepSite site) => new(site.Number(0) is { } lambda ? [lambda] : null, site.Same(1));
}

/// <summary>ADMM in each of its forms.</summary>
internal sealed class AdmmMethod() : SplittingMethod("Admm")
{
    // In the order of AdmmForm.
    private static readonly Func<Context, Scheme>[] Forms =
    [
        context => new PrimalAdmm(context, swapped: false),
        context => new MasterAdmm(context),
        context => new DualAdmm(context),
        context => new PrimalDualAdmm(context),
        context => new PrimalAdmm(context, swapped: true),
        context => new ThreeSubproblemAdmm(context, dual: false),
        context => new ThreeSubproblemAdmm(context, dual: true),
    ];

    public override IEnumerable<int> Variants => Enumerable.Range(0, Forms.Length);

    public override int VariantOf(Node method) => method[1].Integer;

    public override Scheme[] Schemes(Context context, int variant) =>
        Variants.Contains(variant) ? [Forms[variant](context)] : throw new PlanException("The form is none of AdmmForm's.");
}

/// <summary>Relaxed Peaceman–Rachford splitting. Variant 1 works on the dual problem.</summary>
internal sealed class PeacemanRachfordMethod() : SplittingMethod("PeacemanRachford")
{
    public override IEnumerable<int> Variants => [0, 1];

    public override int VariantOf(Node method) => method[2].Integer;

    public override Scheme[] Schemes(Context context, int variant) => [new PeacemanRachford(context, dual: variant == 1)];

    public override StepSizes Steps(StepSite site)
    {
        double alpha = site.Number(1)!.Value;
        site.Set(site.Controls.Relaxation, alpha);
        if (alpha == 1) site.Warn("Peaceman–Rachford with alpha = 1 is only known to converge if a function is strongly convex and smooth");
        return base.Steps(site);
    }
}

/// <summary>The same with α = ½.</summary>
internal sealed class DouglasRachfordMethod() : SplittingMethod("DouglasRachford")
{
    public override MethodDefinition Code { get; } = new PeacemanRachfordMethod();

    public override IEnumerable<int> Variants => Code.Variants;

    public override int VariantOf(Node method) => method[1].Integer;

    public override Scheme[] Schemes(Context context, int variant) => Code.Schemes(context, variant);

    public override StepSizes Steps(StepSite site)
    {
        site.Set(site.Controls.Relaxation, 0.5);
        return base.Steps(site);
    }
}
