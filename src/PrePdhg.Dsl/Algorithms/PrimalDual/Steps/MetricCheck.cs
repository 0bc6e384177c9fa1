using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model;
using PrePdhg.Engines;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Algorithms.PrimalDual.Steps;

/// <summary>Makes metrics that the user fixed meet condition (3.5), M1 ⪰ AᵀM2⁻¹A, or refuses them.</summary>
internal sealed class MetricCheck(PrimalDualSetup setup, Preconditioned scheme)
{
    private readonly IEngine engine = setup.Engine;
    private readonly ProblemModel model = setup.Plan.Model;
    private readonly Controls controls = setup.Plan.Controls;
    private readonly StackNorms norms = new(setup.Engine);

    private double Rounding => Math.Max(1e-9, 100 * engine.Bound.Precision.Epsilon);

    /// <summary>The τ to run with, which stays open only if the metrics leave it free.</summary>
    public double? Settle(double? tau, Func<double, double[]> steps)
    {
        Inspect(steps(tau ?? 1));
        for (int i = 0; i < scheme.Metrics.Length; i++)
        {
            if (!IsFixed(model.Terms[i]) || model.PrimalMetric is not null) continue;
            engine.Bound[controls.Demand[i]] = Norms.Margin * norms.Estimate([model.Terms[i]], InverseM2, null);
        }

        if (model.PrimalMetric is null) return tau ?? (model.Terms.Any(IsFixed) ? FirstStep() : null);
        double[] inverseM1 = [.. scheme.Inspection!.Value.M1.SelectMany(Inverse)];
        if (tau is null)
        {
            // The terms that τ scales get the room that the others leave.
            Coupling[] scaled = [.. model.Terms.Where((_, i) => steps(2)[i] == 2)];
            double room = 1 - norms.Estimate([.. model.Terms.Except(scaled)], InverseM2, inverseM1);
            double need = (scaled.Where(IsGram).Sum(term => 1 / engine.Bound.Evaluate(MetricOf(term).Choice.Scale)) * inverseM1.Max())
                + (Norms.Margin * norms.Estimate([.. scaled.Where(term => !IsGram(term))], InverseM2, inverseM1));
            Inspect(steps((tau = room > 0 && need > 0 ? need / room : 1).Value));
        }

        // A Gram block is replaced by a larger diagonal, so this never refuses a pair that is valid.
        double excess = norms.Estimate(model.Terms, InverseM2, inverseM1);
        if (excess > 1 + Rounding)
        {
            throw new ArgumentException(
                $"The metrics break the convergence condition M2 ⪰ A M1⁻¹ Aᵀ by a factor of {Text.Of(excess)}. "
                + "Raise M1 or M2 by that much, or leave M1 out.");
        }

        if (model.Terms.Any(IsGram) && !SurelyHolds())
        {
            setup.Warnings.Add(
                "The convergence condition M2 ⪰ A M1⁻¹ Aᵀ could not be confirmed: M1 should keep 1/τ for each Gram block. "
                + "Raise M1, or leave it out.");
        }

        return tau;
    }

    // Aᵀ(tAAᵀ + θ)⁻¹A is at most ‖A‖²/(t‖A‖² + θ) times I. The other terms must fit in what that leaves of M1.
    private bool SurelyHolds()
    {
        double ShareOf(Coupling term) => engine.Operators.SquaredNorm(term.Map) * InverseM2(term).Max();
        double Taken(int j) => model.Terms.Where(term => IsGram(term) && term.Map.Variables.Contains(j)).Sum(ShareOf);
        double[] Left(Field m1, double taken) => Array.ConvertAll(Inverse(m1), inverse => 1 / (((1 + Rounding) / inverse) - taken));
        double[] inverseLeft = [.. scheme.Inspection!.Value.M1.SelectMany((m1, j) => Left(m1, Taken(j)))];
        Coupling[] others = [.. model.Terms.Where(term => !IsGram(term))];
        return inverseLeft.All(inverse => inverse > 0) && norms.Estimate(others, InverseM2, inverseLeft) <= 1 + Rounding;
    }

    private double FirstStep() => setup.Scales.X / setup.Scales.Adjoint;

    private TermMetric MetricOf(Coupling term) => scheme.Metrics[Array.IndexOf(model.Terms, term)];

    private bool IsGram(Coupling term) => MetricOf(term).IsGram;

    private bool IsFixed(Coupling term) => MetricOf(term).Choice.Kind == MetricKind.Fixed;

    private void Inspect(double[] tau)
    {
        for (int i = 0; i < tau.Length; i++) engine.Bound[controls.Tau[i]] = engine.Bound[controls.DualTau[i]] = tau[i];
        engine.Run(scheme.Inspection!.Value.Routine);
    }

    private double[] InverseM2(Coupling term) => Inverse(scheme.Inspection!.Value.M2[Array.IndexOf(model.Terms, term)]);

    private double[] Inverse(Field field) => Array.ConvertAll(engine.ReadDoubles(field), value => 1 / value);
}
