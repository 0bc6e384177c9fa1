using PrePdhg.Algorithms.PrimalDual.Steps;
using PrePdhg.Certificates.Auditing;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.PrimalDual;

// What a solve does when it stalls or diverges.
internal sealed partial class Run<T>
{
    private const int MostRetreats = 4;

    /// <summary>A solve gives up after this share of its iteration limit without gain, and never sooner than the default limit allows.</summary>
    private const double PatienceShare = 0.2;

    private const int LeastPatience = 20_000;

    private int retreats;
    private int nextStallAudit;
    private int nextNormCheck;
    private double stalledError = double.PositiveInfinity;
    private int lastGain;

    private bool IsOutOfPatience => iteration - lastGain > Math.Max(LeastPatience, PatienceShare * options.MaxIterations) && iteration > 3L * lastGain;

    private SolveStatus? Stalled()
    {
        if (rules.Tolerance > 0 && iteration >= nextStallAudit && ExamineStall() is { } status) return status;
        bool isAtRounding = watchdog.Least < 200 * engine.Bound.Precision.Epsilon;
        if (steering.Adapts && !isAtRounding) ChangeCourse();
        return null;
    }

    // The running estimates can be stuck in their own rounding while the point is fine, so the audit has the last word.
    private SolveStatus? ExamineStall()
    {
        nextStallAudit = (int)Math.Min(int.MaxValue, 1.5 * iteration);
        bool isAtRounding = watchdog.Least < 200 * engine.Bound.Precision.Epsilon;
        bool hasOtherScheme = steering.Adapts && scheme != Schemes[^1];
        if (hasOtherScheme && meter.CanCertify && !isAtRounding) return null;

        if (!setup.CanAudit) return ExamineStallByEstimates(isAtRounding);

        verdict = judge.Audit(scheme, iteration);
        if (rules.IsMet(verdict)) return SolveStatus.Solved;

        Findings findings = judge.Audited!.Findings;
        double error = Math.Max(rules.EstimatedGap(findings), findings.DualResidual);
        bool hasGained = NoteGain(error);

        bool isBlurred = rules.IsBeyondPrecision(findings);
        bool cannotProgress = !hasGained && ((isAtRounding && findings.Infeasibility <= rules.Tolerance) || isBlurred || IsOutOfPatience);
        if (!cannotProgress) return null;
        return factored is { HasBegun: false } ? TakeFactoredTurn() : SolveStatus.NumericalFailure;
    }

    private SolveStatus? ExamineStallByEstimates(bool isAtRounding) => !NoteGain(current.Progress) && (isAtRounding || IsOutOfPatience) ? SolveStatus.NumericalFailure : null;

    private bool NoteGain(double error)
    {
        bool hasGained = error < StallDetector.Gain * stalledError;
        if (hasGained) (stalledError, lastGain) = (error, iteration);
        return hasGained;
    }

    private void ChangeCourse()
    {
        // A step that has gone far while the error sets records, however slowly, may be on its way to where it belongs.
        bool hasRunAway = steering.HasRunAway && setup.Steps.Modulus == 0 && current.Progress > watchdog.Least;
        if ((steering.Overshoots || focus?.Active is not null) && !hasRunAway)
        {
            focus?.End();
            steering.Overshoots = false;
            watchdog = new StallDetector(iteration, iteration);
        }
        else if (scheme != Schemes[^1])
        {
            FallBack($"stalled at {Text.Of(watchdog.Least)}", 1, afresh: hasRunAway);
        }
        else if (setup.Steps.IsSafeguarded && NormExcess() is var excess && excess > steering.Margin)
        {
            FallBack("stalled on an operator whose norm was underestimated", 2 * excess, afresh: false);
        }
        else if (steering.IsHeld)
        {
            steering.LetGo();
            watchdog = new StallDetector(iteration, iteration);
        }
        else if (hasRunAway)
        {
            Switch(scheme, steering.Margin, afresh: true);
            steering.Hold();
            watchdog = new StallDetector(iteration, 4 * (long)iteration);
        }
    }

    // Steps that are too long make x swing along the very direction that an estimate of the norm missed.
    private double NormExcess()
    {
        if (iteration < nextNormCheck) return 0;
        nextNormCheck = (int)Math.Min(int.MaxValue, 4L * iteration);
        double[] PointOf(LinearMap map) => engine.Transfer.ReadDoubles(Array.ConvertAll(map.Variables, j => plan.Model.X[j]));
        return plan.Model.Terms.Select(term => engine.Operators.NormExcess(term.Map, () => PointOf(term.Map))).DefaultIfEmpty().Max();
    }

    // Only a norm bound that is too small makes the last scheme diverge, so each new try shortens the dual steps.
    private SolveStatus? Retreat()
    {
        if (setup.Steps.IsSafeguarded && iteration > 0 && ++retreats <= MostRetreats)
        {
            FallBack("diverged", scheme == Schemes[^1] ? 8 * steering.Margin : 1, afresh: true);
            return null;
        }

        // The factored metric works in double precision, and needs no norm.
        if (factored is { HasFailed: false } && TakeFactoredTurn() is { } status) return status;
        warnings.Add($"The iterates diverged or became NaN by iteration {Iterations}.");
        return SolveStatus.NumericalFailure;
    }

    private void FallBack(string cause, double margin, bool afresh)
    {
        warnings.Add($"{scheme.Name} {cause} after {Iterations} iterations; {Schemes[^1].Name} took over{(margin > 1 ? " with shorter dual steps" : "")}.");
        Switch(Schemes[^1], margin, afresh);
    }

    /// <summary>Goes on with a scheme and its first steps, from the current point or from the start.</summary>
    private void Switch(Scheme next, double margin, bool afresh)
    {
        using var shield = StopScope.Never();
        KeepIfBest();
        focus?.End();
        if (afresh) iterates.Load(start);
        scheme = next;
        mustStart = false;
        errorAtRestart = double.PositiveInfinity;
        steering = StepControl.For(setup, scheme, null);
        steering.Margin = margin;
        watchdog = new StallDetector(iteration);
        pacing.Reset(iteration, scheme.ShortestEpoch);
        engine.Enqueue(scheme.Start);
        engine.Run(scheme.Move);
    }
}
