using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Driver.Probing;

namespace PrePdhg.Driver.Stepping;

/// <summary>Turns a method's arguments into steps. It refuses those that break a convergence condition, and warns of those that no theorem covers.</summary>
internal sealed class StepSettings<T>(Setup<T> setup, Node? method, MethodShape shape)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Rounding = 1 + 1e-9;

    private readonly ProblemModel model = setup.Plan.Model;
    private readonly Controls controls = setup.Plan.Controls;
    private readonly BoundModel bound = setup.Bound;
    private readonly StackNorms<T> norms = new(setup.Engine);
    private readonly int count = setup.Plan.Controls.Tau.Length;

    private double Modulus => model.IsStronglyConvex ? model.Variables.Min(variable => bound.Evaluate(variable.F.Modulus!)) : 0;

    public StepSizes Read()
    {
        (bound[controls.Extrapolation], bound[controls.Relaxation], bound[controls.AnchorWeight]) = (1, 1, 0);
        switch (shape.Family)
        {
            case Family.Auto:
                return WithMetrics(null) with { IsSafeguarded = !model.HasExplicitMetrics, Modulus = setup.Plan.Schemes[0] is PdhgScheme { TakesExtrapolation: true } ? Modulus : 0 };
            case Family.DiagonalPdhg:
                return new(Same(1), Same(1));
            case Family.IPrePdhg or Family.IPreAdmm:
                bound[controls.Sweeps] = Number(1)!.Value;
                return WithMetrics(Number(0));
            case Family.ProvenIPrePdhg:
                // (3.17) needs ‖M1‖ below μ/√2.
                return Modulus > 0 ? new(Same(2 * count / Modulus), Same(1)) : throw new ArgumentException("Lemma 3.8 needs a strongly convex f, but its modulus is zero.");
            case Family.Admm or Family.PeacemanRachford:
                bound[controls.Relaxation] = method!.Kind == "PeacemanRachford" ? Number(1)!.Value : 0.5;
                if (bound[controls.Relaxation] == 1) Warn("Peaceman–Rachford with alpha = 1 is only known to converge if a function is strongly convex and smooth");
                return new(Number(0) is { } lambda ? [lambda] : null, Same(1));
            case Family.Pdfp:
                return Pdfp(Number(0), Number(1));
            default:
                return Classical();
        }
    }

    private static ArgumentException Refusal(string name, string complaint) => new($"The steps break the convergence condition: {complaint}.", name);

    private double? Number(int index) => (double?)method![index].Payload;

    private double[] Same(double value) => Each.Of(count, _ => value);

    private void Warn(string cause) => setup.Warnings.Add(cause + ". Method.Auto is safeguarded.");

    private StepSizes WithMetrics(double? tau)
    {
        var scheme = (Preconditioned)setup.Plan.Schemes[0];

        // No τ scales a diagonal that the user declared.
        bool IsSet(int i) => i < model.Terms.Length && model.Terms[i].Metric is not null && scheme.Metrics[i].Choice.Kind is MetricKind.Diagonal or MetricKind.Fixed;
        double[] Steps(double value) => Each.Of(count, i => IsSet(i) ? 1 : value);
        if (scheme.Metrics.Any(metric => metric.Choice.Inner is { Kind: InnerKind.Sweeps } inner && inner.Count.Is(1)))
        {
            Warn("One sweep is outside the convergence theorem and can cycle for ever");
        }

        if (scheme.Inspection is not null) tau = new MetricCheck<T>(setup, scheme).Settle(tau, Steps);
        return new(tau is { } given ? Steps(given) : null, Same(1));
    }

    // M1 = I/τ with M2 = I/σ, or with M2 = AAᵀ/σ for the first improved algorithms. The papers' r and s are 1/τ and 1/σ.
    private StepSizes Classical()
    {
        bool inverted = method!.Kind.Contains("pdha", StringComparison.Ordinal), isGram = shape.Family is Family.Ipdha1 or Family.Rpdha1;
        (double? tau, double? sigma) = inverted ? (1 / Number(0), 1 / Number(1)) : (Number(0), Number(1));
        double theta = bound[controls.Extrapolation] = isGram || method.Kind == "ArrowHurwicz" ? 0 : method.Kind == "ChambollePock" ? Number(2)!.Value : 1;
        double squaredNorm = isGram ? count : norms.Bound(model.Terms, _ => 1);

        // Without extrapolation it is safe when σ‖A‖² stays under f's modulus (He, You and Yuan), whatever τ is.
        if (theta == 0 && Modulus > 0 && tau is null && sigma is null) sigma = 0.99 * Modulus / squaredNorm;
        bool isDamped = theta == 0 && (sigma ?? 1 / (tau * squaredNorm)) * squaredNorm < Modulus;
        if (tau * sigma * squaredNorm > Rounding && !isDamped && (isGram ? 1 : norms.Estimate(model.Terms, _ => 1)) * tau * sigma is { } product and > Rounding)
        {
            throw isGram ? Refusal("s", $"rs is {Text.Of(1 / product)} and must be at least 1") : inverted
                ? Refusal("s", $"rs/‖A‖² is {Text.Of(1 / product)} and must be at least 1")
                : Refusal("sigma", $"tau · sigma · ‖A‖² is {Text.Of(product)} and must be at most 1");
        }

        if (shape.Family is Family.Rpdha1 or Family.Rpdha2) Relax(Number(2)!.Value);
        if (theta < 1 && !(isDamped && bound[controls.Relaxation] <= 1))
        {
            Warn($"{method.Kind} is not known to converge with these settings, and can circle for ever unless f is strongly convex and the dual step short");
        }

        tau ??= 1 / (sigma * squaredNorm);
        double ratio = 1 / (tau * sigma) ?? squaredNorm;
        return new(tau is { } step ? [step] : null, Each.Of(count, i => isGram || i >= model.Terms.Length ? ratio : ratio / setup.Engine.Operators.SquaredNorm(model.Terms[i].Map)));
    }

    private void Relax(double relaxation)
    {
        bound[controls.Relaxation] = relaxation;
        if (shape.Variant == 0 && relaxation >= 2) throw Refusal(nameof(relaxation), $"relaxation is {Text.Of(relaxation)} and must be below 2");
        if (shape.Variant == 0) return;
        int size = model.X.Concat(model.Z).Sum(field => bound.SizeOf(field.Space));
        setup.Engine.Calls.RelaxationMatrix = new OperatorProbe((LinearOperator)method![3].Payload!, [size]).Map;
        if (setup.Engine.Calls.RelaxationMatrix.Rows != size) throw new ArgumentException($"D must map the {size} entries of all x and z to as many, not to {setup.Engine.Calls.RelaxationMatrix.Rows}.");
        Warn("With a relaxation matrix, convergence rests on Assumption 3.1 of the improved PDHG paper, which is not checked");
    }

    private StepSizes Pdfp(double? lambda, double? gamma)
    {
        Coupling[] rough = [.. model.Terms.Where(term => !term.IsSmooth)], smooth = [.. model.Terms.Where(term => term.IsSmooth)];
        double Smoothness(Coupling term) => setup.Scales.Smoothness[Array.IndexOf(model.Terms, term)];
        (double squaredNorm, double lipschitz) = (norms.Bound(rough, _ => 1), smooth.Length == 0 ? 0 : norms.Bound(smooth, Smoothness));
        if (rough.Length > 0 && lambda * squaredNorm > Rounding && lambda * norms.Estimate(rough, _ => 1) is { } product and > Rounding)
        {
            throw Refusal(nameof(lambda), $"lambda · ‖A‖² is {Text.Of(product)} and must be at most 1");
        }

        if (gamma * lipschitz >= 2 && gamma * norms.Estimate(smooth, Smoothness) is { } reach and >= 2 / Rounding)
        {
            throw Refusal(nameof(gamma), $"gamma times the Lipschitz constant is {Text.Of(reach)} and must be below 2");
        }

        gamma ??= lipschitz > 0 ? 1.9 / lipschitz : null;
        return new(gamma is { } step ? [step] : null, Same(1 / (lambda ?? 0.99 / squaredNorm)));
    }
}
