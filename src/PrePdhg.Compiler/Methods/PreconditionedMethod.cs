using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model;

namespace PrePdhg.Compiler.Methods;

/// <summary>A method that runs with declared metrics, whose τ scales each block of M2 that is no given diagonal.</summary>
internal abstract class PreconditionedMethod(string name) : MethodDefinition(name)
{
    public override bool TakesMetricsOf(ProblemModel model) => true;

    protected static StepSizes WithMetrics(StepSite site, double? tau)
    {
        var scheme = (Preconditioned)site.Scheme;
        Coupling[] terms = site.Model.Terms;
        bool IsGiven(int i) =>
            i < terms.Length && terms[i].Metric is not null && scheme.Metrics[i].Choice.Kind is MetricKind.Diagonal or MetricKind.Fixed;
        double[] Steps(double value) => Each.Of(site.Count, i => IsGiven(i) ? 1 : value);

        if (scheme.Metrics.Any(metric => metric.Choice.Inner is { Kind: InnerKind.Sweeps } inner && inner.Count.Is(1)))
        {
            site.Warn("One sweep is outside the convergence theorem and can cycle for ever");
        }

        site.StretchOwnMetrics();
        if (scheme.Inspection is not null) tau = site.SettleMetrics(tau, Steps);
        return new StepSizes(tau is { } given ? Steps(given) : null, site.Same(1));
    }
}
