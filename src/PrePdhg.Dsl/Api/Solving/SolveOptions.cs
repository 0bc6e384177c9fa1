using static PrePdhg.Arguments;

namespace PrePdhg;

/// <summary>When to stop, where to start and what to report.</summary>
public sealed record SolveOptions
{
    /// <summary>
    /// The relative gap, or where no bound can be had the relative residuals, at which to stop. It is 1e-6 in double and
    /// 1e-4 in single precision unless given. Zero runs to a limit, and spends nothing on judging single rows or repairing a bound.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>
    /// A gap that is small enough whatever the objective, for an optimum that may be zero. Gaps are then relative to
    /// at least AbsoluteTolerance / Tolerance. It is zero unless given.
    /// </summary>
    public double AbsoluteTolerance { get; init; }

    /// <summary>The most iterations; 100,000 unless given.</summary>
    public int MaxIterations { get; init; } = 100_000;

    /// <summary>The most time. Like cancellation, it is checked between iterations.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The most threads to use; one for each core unless given. The result does not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// The first iterate. Unless given, it is zero for a method whose steps are fixed, and taken from the data otherwise.
    /// </summary>
    public Start? Start { get; init; }

    /// <summary>
    /// A known optimal value. The solve then stops at the first iteration within <see cref="Tolerance"/> of it, as papers do.
    /// </summary>
    public double? Optimum { get; init; }

    /// <summary>The iterations between measurements. Unless given it is a few dozen, or 1 with <see cref="Optimum"/>.</summary>
    public int? MeasureEvery { get; init; }

    /// <summary>
    /// Whether a solve that stops short returns the best point measured and not the last.
    /// Unless given, it does, except for a method whose steps are fixed and that reaches its iteration limit.
    /// </summary>
    public bool? KeepBest { get; init; }

    /// <summary>Whether to also return the means of all iterates.</summary>
    public bool Average { get; init; }

    /// <summary>Receives each measurement, on the solving thread.</summary>
    public IProgress<SolveProgress>? Progress { get; init; }

    /// <summary>Is shown each measurement with its point, on the solving thread. Looking changes no iterate.</summary>
    public Action<SolveView>? Watch { get; init; }

    /// <summary>
    /// A file for the solve's state, which is replaced now and then and when the solve stops. See <see cref="Start.FromCheckpoint"/>.
    /// </summary>
    public string? Checkpoint { get; init; }

    /// <summary>The time between checkpoints; five minutes unless given. They are written at measurements.</summary>
    public TimeSpan CheckpointEvery { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>What the time limit and the time between checkpoints are read from.</summary>
    internal TimeProvider Clock { get; init; } = TimeProvider.System;

    internal void Validate()
    {
        RequireFiniteAndNotNegative(nameof(Tolerance), Tolerance ?? 0);
        RequireFiniteAndNotNegative(nameof(AbsoluteTolerance), AbsoluteTolerance);
        if (MaxIterations < 0) throw OutOfRange(nameof(MaxIterations), MaxIterations, "at least 0");
        if (TimeLimit < TimeSpan.Zero) throw OutOfRange(nameof(TimeLimit), TimeLimit.Value.TotalSeconds, "at least 0");
        if (Threads is < 1 or > 1024) throw OutOfRange(nameof(Threads), Threads.Value, "from 1 to 1024");
        if (Optimum is { } optimum && !double.IsFinite(optimum)) throw OutOfRange(nameof(Optimum), optimum, "finite");
        if (CheckpointEvery < TimeSpan.Zero) throw OutOfRange(nameof(CheckpointEvery), CheckpointEvery.TotalSeconds, "at least 0");
        if (MeasureEvery < 1) throw OutOfRange(nameof(MeasureEvery), MeasureEvery.Value, "at least 1");
    }

    private static void RequireFiniteAndNotNegative(string name, double value)
    {
        if (!(value >= 0 && double.IsFinite(value))) throw OutOfRange(name, value, "finite and not negative");
    }
}

/// <summary>One measurement of a running solve.</summary>
public readonly record struct SolveProgress
{
    /// <summary>The iterations done.</summary>
    public int Iteration { get; init; }

    /// <summary>The objective at the current iterate.</summary>
    public double Objective { get; init; }

    /// <summary>The best lower bound so far, or negative infinity.</summary>
    public double Bound { get; init; }

    /// <summary>The current iterate's relative violation of the constraints.</summary>
    public double Infeasibility { get; init; }

    /// <summary>What the stopping rule compares with the tolerance.</summary>
    public double Error { get; init; }

    /// <summary>The time since the solve began.</summary>
    public TimeSpan Elapsed { get; init; }
}
