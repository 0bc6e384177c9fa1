using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Syntax;

namespace PrePdhg.Compiler.Methods;

/// <summary>A member that returns a method: the schemes that it runs, and the conditions on its steps.</summary>
internal abstract class MethodDefinition(string name) : Definition("Method", name)
{
    /// <summary>The method whose loops it runs. Another one, if the two differ only in their numbers.</summary>
    public virtual MethodDefinition Code => this;

    /// <summary>The values that <see cref="VariantOf"/> can have.</summary>
    public virtual IEnumerable<int> Variants => [0];

    /// <summary>Whether it sweeps over a stencil term that has no metric of its own.</summary>
    public virtual bool SweepsByDefault => false;

    /// <summary>Whether it takes a least-squares f behind a blur or a projection as a term.</summary>
    public virtual bool LiftsQuadratics => false;

    /// <summary>The part of its arguments that shapes code.</summary>
    public virtual int VariantOf(Node method) => 0;

    /// <summary>Whether it can run with the metrics that the model declares.</summary>
    public virtual bool TakesMetricsOf(ProblemModel model) => false;

    /// <summary>The first scheme runs, and a safeguarded solve falls back on the last.</summary>
    public abstract Scheme[] Schemes(Context context, int variant);

    /// <summary>
    /// Turns its arguments into steps. It refuses those that break a convergence condition, and warns of those that no theorem
    /// covers.
    /// </summary>
    public abstract StepSizes Steps(StepSite site);

    protected static MetricChoice ScalarMetric(Coupling term) => new(MetricKind.Scalar);
}
