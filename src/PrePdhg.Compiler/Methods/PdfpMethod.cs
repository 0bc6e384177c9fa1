using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model;

namespace PrePdhg.Compiler.Methods;

/// <summary>The primal-dual fixed point method of Chen, Huang and Zhang, with the arguments λ and γ.</summary>
internal sealed class PdfpMethod() : MethodDefinition("Pdfp")
{
    public override Scheme[] Schemes(Context context, int variant) => [new PdfpScheme(context)];

    public override StepSizes Steps(StepSite site)
    {
        double lambda = LambdaOf(site, [.. site.Model.Terms.Where(term => !term.IsSmooth)]);
        double? gamma = GammaOf(site, [.. site.Model.Terms.Where(term => term.IsSmooth)]);
        return new StepSizes(gamma is { } step ? [step] : null, site.Same(1 / lambda));
    }

    private static double LambdaOf(StepSite site, Coupling[] rough)
    {
        double squaredNorm = site.NormBound(rough, _ => 1);
        if (site.Number(0) is not { } lambda) return 0.99 / squaredNorm;
        if (rough.Length == 0 || lambda * squaredNorm <= StepSite.Rounding) return lambda;

        double product = lambda * site.NormEstimate(rough, _ => 1);
        return product <= StepSite.Rounding ? lambda : throw StepSite.Refusal(nameof(lambda), "lambda · ‖A‖²", product, "at most 1");
    }

    // Without a smooth term nothing limits γ, and it is adapted unless given.
    private static double? GammaOf(StepSite site, Coupling[] smooth)
    {
        double lipschitz = smooth.Length == 0 ? 0 : site.NormBound(smooth, site.Smoothness);
        if (site.Number(1) is not { } gamma) return lipschitz > 0 ? 1.9 / lipschitz : null;
        if (gamma * lipschitz < 2) return gamma;

        double reach = gamma * site.NormEstimate(smooth, site.Smoothness);
        return reach < 2 / StepSite.Rounding
            ? gamma
            : throw StepSite.Refusal(nameof(gamma), "gamma times the Lipschitz constant", reach, "below 2");
    }
}
