using System.Numerics;
using PrePdhg.Algorithms.Chains;
using PrePdhg.Algorithms.FactoredAdmm;
using PrePdhg.Algorithms.InteriorPoint;
using PrePdhg.Algorithms.PrimalDual.Steps;
using PrePdhg.Certificates;
using PrePdhg.Certificates.Rays;
using PrePdhg.Certificates.Residuals;
using PrePdhg.Compiler;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model;
using PrePdhg.Engines;
using PrePdhg.Solving;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.PrimalDual;

/// <summary>One solve: iterate, measure, judge, and between epochs steer and safeguard.</summary>
internal sealed partial class Run<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double EnoughGain = 0.2;
    private const double NegligibleShare = 0.1;

    private readonly Setup<T> setup;
    private readonly Attempt<T> attempt;
    private readonly MatrixRun<T>? matrices;
    private readonly SolveOptions options;
    private readonly StopSignal stop;
    private readonly Engine<T> engine;
    private readonly Plan plan;
    private readonly Iterates<T> iterates;
    private readonly StoppingRules rules;
    private readonly ResidualMeter<T> meter;
    private readonly Auditor<T> auditor;
    private readonly Judge<T> judge;
    private readonly DriftWatch<T> rays;
    private readonly MetricSearch? search;
    private readonly Pacing pacing;
    private readonly ActiveTiles? focus;
    private readonly Start start;
    private readonly List<string> warnings;
    private FactoredRun<T>? factored;
    private Scheme scheme;
    private StepControl steering;
    private StallDetector watchdog = new(0);
    private Estimate current;
    private Estimate best = Estimate.None;
    private Verdict verdict;
    private double errorAtRestart = double.PositiveInfinity;
    private int iteration;
    private bool bestIsCurrent;
    private bool mustStart = true;

    public Run(Setup<T> setup, Attempt<T> attempt, MatrixRun<T>? matrices)
    {
        this.setup = setup;
        this.attempt = attempt;
        this.matrices = matrices;
        options = attempt.Options;
        stop = attempt.Stop;
        engine = setup.Engine;
        plan = setup.Plan;
        scheme = setup.FirstScheme;
        warnings = attempt.Warnings;
        warnings.AddRange(setup.Warnings);
        earlierWarnings = warnings.Count;
        iterates = attempt.Iterates;
        rules = attempt.Rules;
        meter = new ResidualMeter<T>(setup, rules);
        auditor = attempt.Auditor;
        judge = new Judge<T>(setup, rules, meter, auditor);
        rays = new DriftWatch<T>(setup, auditor);
        if (setup.CanFactor && rules.Tolerance > 0) factored = new FactoredRun<T>(setup, attempt, ExactMetric.OfSmall(setup.Bound));
        if (rules.Tolerance > 0 && !options.Average) search = MetricSearch.For(setup.Problem);

        steering = StepControl.For(setup, scheme, options.Start?.Steps);
        pacing = new Pacing(options, steering.Adapts, scheme.ShortestEpoch);
        focus = setup.ActiveTiles;
        focus?.Reset();
        start = options.Start ?? (steering.Adapts ? Start.Data : Start.Zero);
    }

    private Scheme[] Schemes => setup.Problem.Schemes;

    private int Iterations => attempt.Iterations;

    private SolveStatus? Limit => attempt.Limit;

    public Solution<T> Solve()
    {
        if (attempt.Archive?.Resumed is { } saved) Resume(saved);
        else Begin();

        SolveStatus status = IterateUntilStopped();
        SaveEnd();
        return Finish(status);
    }

    private void Begin()
    {
        if (Saves) attempt.Archive!.ClearState(scheme);
        if (options.Average) iterates.Clear(plan.Averages);
        iterates.Load(start);
        Advance(0, marks: steering.Adapts && !scheme.Rewinds);
    }

    // Whatever moves the iterates shields itself, so an interruption leaves them at a measured point.
    private SolveStatus IterateUntilStopped()
    {
        using StopScope scope = stop.Strict();
        try
        {
            if (iteration == 0) stop.PollIfShared();
            SolveStatus? status = iteration > 0 ? FinishStretch() : JudgeStart();
            stop.IsLatched = Saves;
            while (status is null) status = AdvanceAndDecide();
            return status.Value;
        }
        catch (SolveStoppedException stopped)
        {
            return current.HasDiverged ? SolveStatus.NumericalFailure : stopped.Status;
        }
    }

    private SolveStatus? JudgeStart()
    {
        SolveStatus? status = Conclude();
        if (status is null && current.HasDiverged) status = Retreat();
        if (status is null && setup.Chain is { } chain && !options.Average) status = SolveChain(chain);
        if (status is null) Refocus();
        return status;
    }

    // It counts as the first iteration. The others follow only if rounding keeps its gap open, or if it gives up.
    private SolveStatus? SolveChain(Chain chain)
    {
        KeepIfBest();
        bool isSolved = false;
        try
        {
            isSolved = ChainSolve<T>.Run(engine, chain);
        }
        finally
        {
            using var shield = StopScope.Never();
            if (isSolved) CountIteration();
            else iterates.Load(start);
            mustStart = true;
            Advance(iteration, marks: false);
        }

        return Conclude();
    }

    private SolveStatus? AdvanceAndDecide()
    {
        int next = pacing.NextMeasurement(iteration, Iterations - iteration);
        Prepare(next);
        return IterateAndDecide(next);
    }

    private SolveStatus? IterateAndDecide(int next)
    {
        bool moves = steering.Adapts && next == pacing.Checkpoint;
        IterateAndMeasure(next, moves);
        stop.PollIfShared();
        Save();
        TakeMeasurement();
        if (moves && iteration == next && !current.HasDiverged) Restart();
        if (Conclude() is { } status) return status;

        snapshot = null;
        if (current.HasDiverged) return Retreat();
        return pacing.IsSteeringPoint(iteration) ? SteerAndWatch() : null;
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
        attempt.Report(verdict, new Place(scheme.Answer));
        if (current.HasDiverged) return Limit is null ? null : SolveStatus.NumericalFailure;
        return rules.IsMet(verdict) ? SolveStatus.Solved : Limit;
    }

    private SolveStatus? SteerAndWatch()
    {
        bool isCheckpoint = iteration == pacing.Checkpoint;
        if (isCheckpoint && rules.Tolerance > 0 && rays.Check(current, meter.Violation, iteration) is { } ray) return ray;
        if (TakeMatrixTurn() is { } verdictOfMatrices) return verdictOfMatrices;
        if (factored is null && search?.After(iteration, engine.Team) is { } metric) factored = new FactoredRun<T>(setup, attempt, metric);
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
        mustRewind = true;
        Refocus();
        watchdog.Note(iteration, current.Progress);
        steering.Note(current.Progress);
        return watchdog.HasStalled(iteration) ? Stalled() : null;
    }

    // Where a bound ends the solve and no constraint is missed, a little of the gap can stay where it is.
    private void Refocus()
    {
        bool needsGapOnly = meter.CanCertify && current.MeetsConstraints;
        focus?.Choose(engine, needsGapOnly ? NegligibleShare * rules.Tolerance * rules.SizeOf(current.Objective, 0) : 0);
    }

    private SolveStatus? TakeMatrixTurn()
    {
        SolveStatus? status = matrices?.TakeTurnAfterIterations(iteration);
        if (status is { } end && !Attempt<T>.IsShort(end)) foundAnswer = matrices!.Answer;
        return status;
    }

    private SolveStatus? TakeFactoredTurn()
    {
        stop.IsLatched = false;
        for (int epochs = factored!.BeginTurn(iteration); epochs > 0; epochs--)
        {
            SolveStatus? status = factored.RunEpoch();
            if (factored.HasFailed) return Limit;
            attempt.Report(rules.Assess(factored.Latest!.Findings), new Place([], factored.Latest.X));
            if (status is not null) foundAnswer = factored.Latest;
            if ((status ?? Limit) is { } end) return end;
            if (factored.IsAtLimitOfPrecision) return SolveStatus.NumericalFailure;
        }

        return null;
    }
}
