using System.Numerics;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Driver.Factored;
using PrePdhg.Driver.Judging;
using PrePdhg.Driver.Stepping;
using PrePdhg.Engines;
using PrePdhg.Engines.Fused;
using PrePdhg.Threading;

namespace PrePdhg.Driver;

/// <summary>One solve: iterate, measure, judge, and between epochs steer and safeguard.</summary>
internal sealed partial class Run<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double EnoughGain = 0.2;

    /// <summary>Pipelined iterations update about this many points in a tenth of a second.</summary>
    private const int PointsBetweenPolls = 1 << 26;

    private readonly Setup<T> setup;
    private readonly SolveOptions options;
    private readonly StopSignal stop;
    private readonly Engine<T> engine;
    private readonly Plan plan;
    private readonly Iterates<T> iterates;
    private readonly StoppingRules rules;
    private readonly Meter<T> meter;
    private readonly Auditor<T> auditor;
    private readonly Judge<T> judge;
    private readonly RayCheck<T> rays;
    private readonly FactoredRun<T>? factored;
    private readonly Pacing pacing;
    private readonly Start start;
    private readonly List<string> warnings;
    private Scheme scheme;
    private Steering steering;
    private Watchdog watchdog = new(0);
    private Evidence current;
    private Evidence best = Evidence.None;
    private Verdict verdict;
    private double errorAtRestart = double.PositiveInfinity;
    private int iteration;
    private bool bestIsCurrent;
    private bool mustStart = true;

    public Run(Setup<T> setup, SolveOptions options, CancellationToken cancellation)
    {
        this.setup = setup;
        this.options = options;
        stop = new StopSignal(options.TimeLimit, cancellation);
        engine = setup.Engine;
        plan = setup.Plan;
        scheme = setup.FirstScheme;
        warnings = [.. setup.Warnings];
        iterates = new Iterates<T>(setup);

        rules = new StoppingRules(options, setup.Bound.Precision);
        meter = new Meter<T>(setup, rules);
        auditor = new Auditor<T>(setup, rules);
        judge = new Judge<T>(rules, meter, new Repairer<T>(setup, rules), auditor);
        rays = new RayCheck<T>(setup, auditor);
        if (setup.CanFactor && rules.Tolerance > 0) factored = new FactoredRun<T>(setup, rules, auditor);

        steering = Steering.For(setup, scheme, options.Start?.Steps);
        pacing = new Pacing(options, steering.Adapts, scheme.ShortestEpoch);
        start = options.Start ?? (steering.Adapts ? Start.Data : Start.Zero);
        setup.Forget();
    }

    private TimeSpan Elapsed => stop.Elapsed;

    /// <summary>Those of the scheme, and those with a factored metric.</summary>
    private int Iterations => iteration + (factored?.Iterations ?? 0);

    private SolveStatus? Limit =>
        stop.Status is not SolveStatus.Cancelled && Iterations >= options.MaxIterations ? SolveStatus.IterationLimit : stop.Status;

    public Solution<T> Solve()
    {
        if (options.Average) iterates.Clear(plan.Averages);
        iterates.Load(start);
        Advance(0, marks: steering.Adapts);
        return Finish(IterateUntilStopped());
    }

    // Whatever moves the iterates shields itself, so an interruption leaves them at a measured point.
    private SolveStatus IterateUntilStopped()
    {
        using var scope = StopScope.By(stop.ThrowIfRaised);
        try
        {
            SolveStatus? status = Conclude();
            if (status is null && current.HasDiverged) status = Retreat();
            while (status is null) status = AdvanceAndDecide();
            return status.Value;
        }
        catch (SolveStoppedException stopped)
        {
            return current.HasDiverged ? SolveStatus.NumericalFailure : stopped.Status;
        }
    }

    private SolveStatus? AdvanceAndDecide()
    {
        int next = pacing.NextMeasurement(iteration, Iterations - iteration);
        bool moves = steering.Adapts && next == pacing.Checkpoint;
        Advance(next, moves);
        if (moves && iteration == next && !current.HasDiverged) Restart();

        if (Conclude() is { } status) return status;
        if (current.HasDiverged) return Retreat();
        return pacing.IsSteeringPoint(iteration) ? SteerAndWatch() : null;
    }

    /// <summary>Iterates up to the target and measures there, or sooner if the solve must stop.</summary>
    private void Advance(int target, bool marks)
    {
        using var shield = StopScope.Never();
        if (bestIsCurrent) engine.Enqueue(scheme.Keep);
        if (mustStart) engine.Enqueue(scheme.Start);
        if (iteration > 0 && scheme.Flush.RunsIn(engine.Bound.Precision.IsSingle)) engine.Enqueue(scheme.Flush);

        int betweenPolls = IterationsBetweenPolls();
        for (int queued = 1; iteration < target; queued++)
        {
            iteration++;
            steering.Advance();
            engine.Bound[plan.Controls.Share] = 1.0 / iteration;
            if (options.Average) engine.Enqueue(scheme.Iterate);
            Routine last = options.Average ? plan.Average : scheme.Iterate;

            // Sums round differently outside a pipeline, so a poll never parts the last iteration from its measurement.
            bool polls = queued % betweenPolls == 0 && iteration < target;
            if (polls || queued % Pacing.LongestBatch == 0) engine.Run(last);
            else engine.Enqueue(last);
            if (polls && stop.Status is not null) break;
        }

        bool moves = marks && iteration == target;
        if (moves) engine.Enqueue(scheme.Measure);
        engine.Run(moves ? scheme.Move : scheme.Measure);
        mustStart = false;
        current = meter.Read();
        bestIsCurrent = current.IsBetterThan(best);
        if (bestIsCurrent) best = current;
    }

    // Only a pipeline gains from a queue, and it needs a full pass for each thread.
    private int IterationsBetweenPolls()
    {
        if (!stop.CanBeRaised) return int.MaxValue;
        if (engine is not FusedEngine<T> fused || !scheme.Iterate.IsPipelined) return 1;

        int round = fused.DepthOf(scheme.Iterate) * Math.Min(engine.Team.Size, Environment.ProcessorCount);
        int points = engine.Bound.GridOf(scheme.Iterate.SoleDomain!).Points;
        return round * Math.Clamp(PointsBetweenPolls / points / round, 1, Pacing.LongestBatch);
    }

    private void Restart()
    {
        using var shield = StopScope.Never();
        steering.Restart(iteration);
    }

    private SolveStatus? Conclude()
    {
        using (StopScope.Never()) meter.Certify(scheme, current, isWanted: Limit is not null || iteration == pacing.Checkpoint);
        verdict = judge.Decide(scheme, current, iteration);
        Report(verdict);
        if (current.HasDiverged) return Limit is null ? null : SolveStatus.NumericalFailure;
        return rules.IsMet(verdict) ? SolveStatus.Solved : Limit;
    }

    private void Report(in Verdict latest)
    {
        // The listener may use the library too.
        using var shield = StopScope.Never();
        options.Progress?.Report(new SolveProgress
        {
            Iteration = Iterations,
            Objective = latest.Objective,
            Bound = rules.Bound,
            Infeasibility = latest.Infeasibility,
            Error = latest.Error,
            Elapsed = Elapsed,
        });
    }

    private SolveStatus? SteerAndWatch()
    {
        bool isCheckpoint = iteration == pacing.Checkpoint;
        if (isCheckpoint && rules.Tolerance > 0 && rays.Check(current, meter.Violation, iteration) is { } ray) return ray;
        if (factored?.IsDue(iteration) == true && TakeFactoredTurn() is { } status) return status;

        // Halpern's iteration slows as it ages, so it also restarts as soon as it has gained enough.
        bool hasGained = steering.IsHalpern && !isCheckpoint && current.Progress < EnoughGain * errorAtRestart;
        if (hasGained)
        {
            using (StopScope.Never()) engine.Run(scheme.Move);
            Restart();
        }

        if (isCheckpoint || hasGained)
        {
            errorAtRestart = current.Progress;
            mustStart = steering.Adapts && scheme.Restarts;
        }

        pacing.PlanNextSteering(iteration, isCheckpoint || hasGained);
        watchdog.Note(iteration, current.Progress);
        return watchdog.HasStalled(iteration) ? Stalled() : null;
    }

    private SolveStatus? TakeFactoredTurn()
    {
        for (int epochs = factored!.BeginTurn(); epochs > 0; epochs--)
        {
            SolveStatus? status = factored.RunEpoch(options.MaxIterations - Iterations);
            if (factored.HasFailed) return Limit;
            Report(rules.Assess(factored.Latest!.Findings));
            if (status is not null) factoredAnswer = factored.Latest;
            if ((status ?? Limit) is { } end) return end;
            if (factored.IsAtLimitOfPrecision) return SolveStatus.NumericalFailure;
        }

        return null;
    }
}
