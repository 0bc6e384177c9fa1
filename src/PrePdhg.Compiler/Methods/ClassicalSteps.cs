using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Model;

namespace PrePdhg.Compiler.Methods;

/// <summary>The steps of PDHG with M1 = I/τ and M2 = I/σ, or M2 = AAᵀ/σ. Either may be left out.</summary>
/// <param name="Tau">The primal step.</param>
/// <param name="Sigma">The dual step.</param>
/// <param name="Theta">The extrapolation.</param>
internal sealed record ClassicalSteps(double? Tau, double? Sigma, double Theta)
{
    public bool HasGramMetric { get; init; }

    /// <summary>Whether the user gave r = 1/τ and s = 1/σ, so that a refusal speaks of those.</summary>
    public bool IsInverted { get; init; }

    /// <summary>Sets the relaxation, for a method that has one, and gives it.</summary>
    public Func<double>? Relax { get; init; }

    /// <summary>From the arguments r and s of the improved PDHG paper.</summary>
    public static ClassicalSteps Inverted(StepSite site, double theta) =>
        new(1 / site.Number(0), 1 / site.Number(1), theta) { IsInverted = true };

    public StepSizes Settle(StepSite site)
    {
        site.Set(site.Controls.Extrapolation, Theta);
        Coupling[] terms = site.Model.Terms;
        double squaredNorm = HasGramMetric ? site.Count : site.NormBound(terms, _ => 1);

        // Without extrapolation it is safe when σ‖A‖² stays under f's modulus (He, You and Yuan), whatever τ is.
        double? sigma = Theta == 0 && site.Modulus > 0 && Tau is null && Sigma is null ? 0.99 * site.Modulus / squaredNorm : Sigma;
        bool isDamped = Theta == 0 && (sigma ?? 1 / (Tau * squaredNorm)) * squaredNorm < site.Modulus;
        if (Tau * sigma * squaredNorm > StepSite.Rounding && !isDamped) RequireShort(site, sigma!.Value);

        double relaxation = Relax?.Invoke() ?? 1;
        if (Theta < 1 && !(isDamped && relaxation <= 1))
        {
            site.Warn($"{site.Method.Name} is not known to converge with these settings, and can circle for ever unless f is strongly convex and the dual step short");
        }

        double? tau = Tau ?? 1 / (sigma * squaredNorm);
        double ratio = 1 / (tau * sigma) ?? squaredNorm;
        double DualRatio(int i) => HasGramMetric || i >= terms.Length ? ratio : ratio / site.NormBound([terms[i]], _ => 1);
        return new StepSizes(tau is { } step ? [step] : null, Each.Of(site.Count, DualRatio));
    }

    // The bound on the norm has been broken, so an estimate from below decides.
    private void RequireShort(StepSite site, double sigma)
    {
        double product = (HasGramMetric ? 1 : site.NormEstimate(site.Model.Terms, _ => 1)) * Tau!.Value * sigma;
        if (product <= StepSite.Rounding) return;
        throw IsInverted
            ? StepSite.Refusal("s", HasGramMetric ? "rs" : "rs/‖A‖²", 1 / product, "at least 1")
            : StepSite.Refusal(nameof(sigma), "tau · sigma · ‖A‖²", product, "at most 1");
    }
}
