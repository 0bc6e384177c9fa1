using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Methods.Schemes.Pdhg;
using PrePdhg.Storing;

namespace PrePdhg.Algorithms.PrimalDual.Steps;

/// <summary>
/// Sets the steps of each iteration. Free steps start from the data's scales, and at each restart move towards the ratio of
/// how far x and z have travelled, which is the τ that makes the two halves of the metric equal.
/// </summary>
internal abstract class StepControl(Scheme scheme)
{
    /// <summary>How far a step may move from its first value, when free and when held.</summary>
    private const double FreeRange = 1e8, HeldRange = 10;

    private double[] first = [];
    private double leastHeldError = 1;

    public abstract bool Adapts { get; }

    public bool IsHalpern => scheme is PdhgScheme { Mixing: Mixing.Halpern };

    /// <summary>What the dual steps are shortened by, in case a norm was underestimated.</summary>
    public double Margin { get; set; } = 1;

    /// <summary>Whether sweeps overshoot.</summary>
    public bool Overshoots { get; set; } = scheme.Overshoot is not null;

    /// <summary>Whether steps stay near their first values.</summary>
    public bool IsHeld { get; private set; }

    /// <summary>
    /// Whether a step has gone very far from its first value. The balance can feed on itself, since a longer step moves
    /// its own side further, and always does when that side drifts off because there is no solution.
    /// </summary>
    public bool HasRunAway => Tau.Zip(first, (now, then) => Math.Max(now / then, then / now)).Any(factor => factor > 1e3);

    public LearnedSteps Learned => new(scheme.Name, [.. Tau]);

    protected double[] Tau { get; private set; } = [];

    public static StepControl For(PrimalDualSetup setup, Scheme scheme, LearnedSteps? learned) =>
        scheme is PrimalMetricScheme blocks
            ? new BlockStepControl(setup, blocks, learned)
            : new DiagonalStepControl(setup, scheme, learned);

    public void Hold() => IsHeld = true;

    public void LetGo() => IsHeld = false;

    /// <summary>Steps that are held get more room as the error falls, which shows that nothing is drifting off.</summary>
    public void Note(double error) => leastHeldError = Math.Min(leastHeldError, error);

    /// <summary>Sets the scalars for the next iteration.</summary>
    public abstract void Advance();

    /// <summary>Begins a new epoch. The engine's totals must be those of the scheme's <see cref="Scheme.Move"/>.</summary>
    public abstract void Restart(int iterations);

    public virtual void Persist(SolveState state)
    {
        state.Note(first);
        state.Note(Tau);
        state.Note(ref leastHeldError);
        Margin = state.Pass(Margin);
        Overshoots = state.Pass(Overshoots);
        IsHeld = state.Pass(IsHeld);
    }

    /// <summary>Halfway to the balance on a log scale. If nothing moved, or only one side did, there is no ratio to learn from.</summary>
    protected static double Correction(double squaredRatio) =>
        squaredRatio > 0 && double.IsFinite(squaredRatio) ? Math.Clamp(Math.Pow(squaredRatio, 0.25), 0.1, 10) : 1;

    /// <summary>
    /// A second large correction the same way means that the step is far off, not that the ratio is noisy, so it goes all the way.
    /// </summary>
    protected static double Confirmed(double correction, double last) =>
        Math.Min(correction, last) > 2 || Math.Max(correction, last) < 0.5 ? correction * correction : correction;

    /// <summary>Starts from the first steps, or from those that the same scheme has learned.</summary>
    protected void Begin(double[] firstSteps, LearnedSteps? learned)
    {
        first = firstSteps;
        Tau = [.. Adapts && learned?.Scheme == scheme.Name && learned.Tau.Length == first.Length ? learned.Tau : first];
    }

    /// <summary>Multiplies one step, within its range.</summary>
    protected void Scale(int step, double factor)
    {
        double range = IsHeld ? Math.Min(HeldRange / leastHeldError, FreeRange) : FreeRange;
        Tau[step] = Math.Clamp(Tau[step] * factor, first[step] / range, first[step] * range);
    }
}
