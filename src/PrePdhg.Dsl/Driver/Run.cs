using System.Diagnostics;
using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Driver.Factored;
using PrePdhg.Driver.Judging;
using PrePdhg.Driver.Stepping;
using PrePdhg.Engines;

namespace PrePdhg.Driver;

/// <summary>One solve: iterate, measure, judge, and between epochs steer and safeguard.</summary>
internal sealed partial class Run<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double EnoughGain = 0.2;

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly Setup<T> setup;
    private readonly SolveOptions options;
    private readonly CancellationToken cancellation;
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
    private Steering<T> steering;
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
        this.cancellation = cancellation;
        engine = setup.Engine;
        plan = setup.Plan;
        scheme = plan.Schemes[0];
        warnings = [.. setup.Warnings];
        iterates = new Iterates<T>(setup);

        rules = new StoppingRules(options, setup.Bound.Precision);
        meter = new Meter<T>(setup, rules);
        auditor = new Auditor<T>(setup, rules);
        judge = new Judge<T>(rules, meter, auditor);
        rays = new RayCheck<T>(setup, auditor);
        if (setup.CanFactor && rules.Tolerance > 0) factored = new FactoredRun<T>(setup, rules, auditor);

        steering = new Steering<T>(setup, scheme, options.Start?.Steps);
        pacing = new Pacing(options, steering.Adapts, isDear: scheme.Answer != plan.Model.X);
        start = options.Start ?? (steering.Adapts ? Start.Data : Start.Zero);
        setup.Forget();
    }

    private TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    /// <summary>Those of the scheme, and those with a factored metric.</summary>
    private int Iterations => iteration + (factored?.Iterations ?? 0);

    private SolveStatus? Limit =>
        cancellation.IsCancellationRequested ? SolveStatus.Cancelled
        : Iterations >= options.MaxIterations ? SolveStatus.IterationLimit
        : Elapsed >= options.TimeLimit ? SolveStatus.TimeLimit
        : null;

    public Solution<T> Solve(Lazy<IReadOnlyList<Tensor<T>>> duals)
    {
        if (options.Average) iterates.Clear(plan.Averages);
        iterates.Load(start);
        Advance(0, marks: steering.Adapts);
        SolveStatus? status = Conclude();
        if (status is null && current.HasDiverged) status = Retreat();
        while (status is null) status = AdvanceAndDecide();
        return Finish(status.Value, duals);
    }

    private SolveStatus? AdvanceAndDecide()
    {
        int next = pacing.NextMeasurement(iteration, Iterations - iteration);
        bool moves = steering.Adapts && next == pacing.Checkpoint;
        Advance(next, moves);
        if (moves && !current.HasDiverged) steering.Restart(iteration);

        if (Conclude() is { } status) return status;
        if (current.HasDiverged) return Retreat();
        return pacing.IsSteeringPoint(iteration) ? SteerAndWatch() : null;
    }

    /// <summary>Iterates up to the target and measures there.</summary>
    private void Advance(int target, bool marks)
    {
        if (bestIsCurrent) engine.Enqueue(scheme.Keep);
        if (mustStart) engine.Enqueue(scheme.Start);
        if (engine.Bound.Precision.IsSingle && iteration > 0) engine.Enqueue(scheme.Flush);
        for (int queued = 1; iteration < target; queued++)
        {
            iteration++;
            steering.Advance();
            engine.Bound[plan.Controls.Share] = 1.0 / iteration;
            if (options.Average) engine.Enqueue(scheme.Iterate);
            Routine last = options.Average ? plan.Average : scheme.Iterate;
            if (queued % Pacing.LongestBatch == 0) engine.Run(last);
            else engine.Enqueue(last);
        }

        if (marks) engine.Enqueue(scheme.Measure);
        engine.Run(marks ? scheme.Move : scheme.Measure);
        mustStart = false;
        current = meter.Read();
        bestIsCurrent = current.IsBetterThan(best);
        if (bestIsCurrent) best = current;
    }

    private SolveStatus? Conclude()
    {
        meter.Certify(scheme, current, isWanted: Limit is not null || iteration == pacing.Checkpoint);
        verdict = judge.Decide(scheme, current, iteration);
        Report(verdict);
        if (current.HasDiverged) return Limit is null ? null : SolveStatus.NumericalFailure;
        return rules.IsMet(verdict) ? SolveStatus.Solved : Limit;
    }

    private void Report(in Verdict latest) => options.Progress?.Report(new SolveProgress
    {
        Iteration = Iterations,
        Objective = latest.Objective,
        Bound = rules.Bound,
        Infeasibility = latest.Infeasibility,
        Error = latest.Error,
        Elapsed = Elapsed,
    });

    private SolveStatus? SteerAndWatch()
    {
        bool isCheckpoint = iteration == pacing.Checkpoint;
        if (isCheckpoint && rules.Tolerance > 0 && rays.Check(current, meter.Violation, iteration) is { } ray) return ray;
        if (factored?.IsDue(iteration) == true && TakeFactoredTurn() is { } status) return status;

        // Halpern's iteration slows as it ages, so it also restarts as soon as it has gained enough.
        bool hasGained = steering.IsHalpern && !isCheckpoint && current.Progress < EnoughGain * errorAtRestart;
        if (hasGained)
        {
            engine.Run(scheme.Move);
            steering.Restart(iteration);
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
