using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Methods;

/// <summary>iPrePDHG with the parameters of Lemma 3.8 of Liu, Xu and Yin.</summary>
internal sealed class ProvenIPrePdhgMethod() : MethodDefinition("ProvenIPrePdhg")
{
    /// <summary>With θ = 2t‖A‖², the fewest proximal gradient steps for which c(p) of (3.9) is below θ.</summary>
    private const int ProvenSteps = 11;

    public override Scheme[] Schemes(Context context, int variant)
    {
        if (!context.Model.IsStronglyConvex)
        {
            throw new PlanException("Lemma 3.8 needs a strongly convex f, such as a multiple of SquaredL2. Method.Auto takes any problem.");
        }

        MetricChoice Proven(Coupling term)
        {
            Expr theta = 2 * (Expr)context.Controls.DualTau[0] * context.Storage.Supplied("squaredNorm", new SquaredNorm(term.Map));
            return new(MetricKind.Gram, new(InnerKind.ProximalGradient, ProvenSteps)) { Theta = Each.Repeat(theta, term.Space.Components) };
        }

        return [new PdhgScheme(context, "iPrePDHG with the parameters of Lemma 3.8", Proven, extrapolation: 1)];
    }

    // (3.17) needs ‖M1‖ below μ/√2.
    public override StepSizes Steps(StepSite site) => site.Modulus > 0
        ? new(site.Same(2 * site.Count / site.Modulus), site.Same(1))
        : throw new ArgumentException("Lemma 3.8 needs a strongly convex f, but its modulus is zero.");
}
