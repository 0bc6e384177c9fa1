using PrePdhg.Storing;

namespace PrePdhg.Algorithms.PrimalDual;

/// <summary>When to measure and when to restart. It depends on the iteration count alone, so that solves repeat exactly.</summary>
/// <param name="options">What the user asked for.</param>
/// <param name="adapts">Whether steps change at restarts.</param>
/// <param name="firstEpoch">The scheme's fewest iterations between restarts.</param>
internal sealed class Pacing(SolveOptions options, bool adapts, int firstEpoch)
{
    /// <summary>The most iterations that are queued at once.</summary>
    public const int LongestBatch = 128;

    /// <summary>
    /// Epochs grow by this share of the iterations so far, so steps change ever more rarely and the method's own convergence takes over.
    /// </summary>
    private const double Growth = 0.36;

    private readonly int? every = options.MeasureEvery ?? (options.Optimum is null ? null : 1);
    private int shortestEpoch = firstEpoch;
    private int steeringPoint = firstEpoch;
    private int origin;

    /// <summary>The iteration of the next scheduled restart.</summary>
    public int NextRestart { get; private set; } = firstEpoch;

    /// <summary>Whether the next steering point is that restart.</summary>
    public bool IsRestartNext => steeringPoint == NextRestart;

    /// <summary>
    /// Whether steering may act at this iteration. Measurements that only the user asked for leave the iterates as they are.
    /// </summary>
    public bool IsSteeringPoint(int iteration) => iteration == steeringPoint;

    /// <param name="iteration">The scheme's own count.</param>
    /// <param name="others">The iterations of another method, which count towards the user's limit and period.</param>
    public int NextMeasurement(int iteration, int others)
    {
        long total = (long)iteration + others;
        long asked = every is { } period ? (total / period * period) + period : long.MaxValue;
        return (int)Math.Min(Math.Min(asked, options.MaxIterations) - others, steeringPoint);
    }

    /// <summary>Plans the next steering point, after one at this iteration.</summary>
    public void PlanNextSteering(int iteration, bool restarted)
    {
        int age = iteration - origin;
        double epoch = Math.Max(shortestEpoch, 4 * Math.Round(Growth * age / 4));
        if (restarted) NextRestart = (int)Math.Min(int.MaxValue, iteration + epoch);

        // A measurement costs about two iterations, and stopping late costs half an interval.
        int interval = Math.Clamp(8 * (int)(Math.Sqrt(age) / 4), shortestEpoch + 4, LongestBatch);

        // With nothing to steer and no tolerance to meet, measurements only watch for divergence.
        if (!adapts && options.Tolerance == 0) steeringPoint = NextRestart = (int)Math.Min(int.MaxValue, (long)iteration + LongestBatch);
        else steeringPoint = NextRestart - iteration < 1.5 * interval ? NextRestart : iteration + interval;
    }

    /// <summary>Starts the schedule afresh, for a new scheme.</summary>
    public void Reset(int iteration, int epoch)
    {
        origin = iteration;
        shortestEpoch = epoch;
        steeringPoint = NextRestart = iteration + epoch;
    }

    public void Persist(SolveState state)
    {
        state.Note(ref shortestEpoch);
        state.Note(ref steeringPoint);
        state.Note(ref origin);
        NextRestart = state.Pass(NextRestart);
    }
}
