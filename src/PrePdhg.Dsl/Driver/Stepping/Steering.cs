using System.Numerics;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Compiler.Model;
using PrePdhg.Driver.Scaling;
using PrePdhg.Engines;

namespace PrePdhg.Driver.Stepping;

/// <summary>
/// Sets the steps of each iteration. Free steps start from the data's scales, and at each restart move towards the ratio of
/// how far x and z have travelled, which is the τ that makes the two halves of the metric equal.
/// </summary>
internal sealed class Steering<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>How far a step may move from its first value, when free and when held.</summary>
    private const double FreeRange = 1e8, HeldRange = 10;

    /// <summary>A term keeps at least this share of M1: a longer τ would slow its dual and hardly lengthen the primal step.</summary>
    private const double LeastShare = 0.05;

    /// <summary>The share of f's modulus that the schedule counts on. A small one forgets the early iterates sooner, and keeps fast convergence where there is any.</summary>
    private const double Damping = 0.15;

    private readonly Engine<T> engine;
    private readonly Plan plan;
    private readonly StepSizes rule;
    private readonly Scheme scheme;
    private readonly double[] tau, first, meanP;
    private readonly double modulus;
    private double lastCorrection = 1;
    private int epoch;

    public Steering(Setup<T> setup, Scheme scheme, LearnedSteps? learned)
    {
        engine = setup.Engine;
        plan = setup.Plan;
        rule = setup.Steps;
        this.scheme = scheme;
        meanP = new double[plan.Model.Terms.Length];
        modulus = scheme is PdhgScheme { TakesExtrapolation: true } ? rule.Modulus : 0;
        first = rule.Fixed ?? FirstSteps(setup.Scales);
        tau = [.. Adapts && learned?.Scheme == scheme.Name && learned.Tau.Length == first.Length ? learned.Tau : first];
        if (scheme is PdhgScheme { Relaxation: { } relaxation }) engine.Bound[plan.Controls.Relaxation] = relaxation;
        Publish(1);
    }

    public bool Adapts => rule.Fixed is null;

    public bool IsHalpern => scheme is PdhgScheme { Mixing: Mixing.Halpern };

    /// <summary>What the dual steps are shortened by, in case a norm was underestimated.</summary>
    public double Margin { get; set; } = 1;

    /// <summary>Whether steps stay near their first values.</summary>
    public bool IsHeld { get; set; }

    /// <summary>
    /// Whether a step has gone very far from its first value. The balance can feed on itself, since a longer step moves
    /// its own side further, and always does when that side drifts off because there is no solution.
    /// </summary>
    public bool HasRunAway => tau.Zip(first, (now, then) => Math.Max(now / then, then / now)).Any(factor => factor > 1e3);

    public LearnedSteps Learned => new(scheme.Name, [.. tau]);

    /// <summary>Sets the scalars for the next iteration.</summary>
    public void Advance()
    {
        if (IsHalpern) engine.Bound[plan.Controls.AnchorWeight] = 1.0 / (epoch++ + 2);

        // Chambolle and Pock's schedule for a strongly convex f.
        double theta = modulus > 0 ? 1 / Math.Sqrt(1 + (2 * Damping * modulus * PrimalStep())) : 1;
        Publish(theta);
        if (modulus == 0) return;
        engine.Bound[plan.Controls.Extrapolation] = theta;
        for (int i = 0; i < tau.Length; i++) tau[i] *= theta;
    }

    /// <summary>Begins a new epoch. The engine's totals must be those of the scheme's <see cref="Scheme.Move"/>.</summary>
    public void Restart(int iterations)
    {
        epoch = 0;
        (double primal, double dual) = (0, 0);
        for (int i = 0; i < meanP.Length; i++) (primal, dual) = (primal + PrimalMove(i), dual + DualMove(i));
        double asked = Correction(primal / dual);

        // A second large correction the same way means that the step is far off, not that the ratio is noisy: go all the way.
        double overall = Math.Min(asked, lastCorrection) > 2 || Math.Max(asked, lastCorrection) < 0.5 ? asked * asked : asked;
        lastCorrection = asked;

        // The ratio always asks for a step near 1/μ, which would undo the schedule once that has taken hold.
        if (Damping * modulus * PrimalStep() * iterations > 0.5) overall = Math.Min(overall, 1);
        double wanted = overall * PrimalStep();

        // Each term's own ratio shifts its share of M1. Left to set the primal step too, the least of these noisy ratios would drag it down.
        for (int i = 0; i < tau.Length && tau.Length > 1; i++) tau[i] *= Correction(PrimalMove(i) / DualMove(i) / (primal / dual));
        double step = PrimalStep();
        for (int i = 0; i < tau.Length && tau.Length > 1; i++) tau[i] = Math.Min(tau[i], meanP[i] * step / LeastShare);
        double factor = wanted / PrimalStep();
        double range = IsHeld ? HeldRange : FreeRange;
        for (int i = 0; i < tau.Length; i++) tau[i] = Math.Clamp(tau[i] * factor, first[i] / range, first[i] * range);
        Publish(1);
    }

    // Halfway to the balance on a log scale. If nothing moved, or only one side did, there is no ratio to learn from.
    private static double Correction(double squaredRatio) =>
        squaredRatio > 0 && double.IsFinite(squaredRatio) ? Math.Clamp(Math.Pow(squaredRatio, 0.25), 0.1, 10) : 1;

    private double PrimalMove(int term) => engine[plan.Measurement.PrimalMove[term]] / tau[Math.Min(term, tau.Length - 1)];

    private double DualMove(int term) => engine[plan.Measurement.DualMove[term]] * rule.DualRatios[term] * tau[Math.Min(term, tau.Length - 1)];

    private double PrimalStep()
    {
        if (scheme.HasOneStep || meanP.Length == 0) return tau[0];
        double m1 = 0;
        for (int i = 0; i < tau.Length; i++) m1 += meanP[i] / tau[i];
        return 1 / m1;
    }

    private void Publish(double theta)
    {
        for (int i = 0; i < rule.DualRatios.Length; i++)
        {
            double step = engine.Bound[plan.Controls.Tau[i]] = tau[Math.Min(i, tau.Length - 1)];
            engine.Bound[plan.Controls.DualTau[i]] = step * theta * rule.DualRatios[i] * Margin;
        }
    }

    private double[] FirstSteps(Scales<T> scales)
    {
        Coupling[] terms = plan.Model.Terms;
        if (terms.Length == 0) return [10 * scales.X / scales.Pull];
        engine.Run(scheme.Weigh);
        double[] steps = Each.Of(terms.Length, i =>
        {
            meanP[i] = engine[plan.Measurement.PrimalMove[i]] / engine.Bound.GridOf(plan.Model.X[terms[i].Map.Variables[0]].Space.Domain).Points;
            double meanQ = engine[plan.Measurement.DualMove[i]] / engine.Bound.GridOf(terms[i].Space.Domain).Points * rule.DualRatios[i];
            return 0.5 * scales.X * Math.Sqrt(meanP[i] / meanQ) / scales.Z[i];
        });
        return scheme.HasOneStep ? [Math.Exp(steps.Average(Math.Log))] : steps;
    }
}
