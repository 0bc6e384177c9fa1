using System.Numerics;
using PrePdhg.Algorithms.PrimalDual;
using PrePdhg.Certificates;
using PrePdhg.Certificates.Auditing;
using PrePdhg.Certificates.Rays;
using PrePdhg.Compiler.Model;
using PrePdhg.Solving;

namespace PrePdhg.Algorithms.FactoredAdmm;

/// <summary>
/// Gives a problem that is slow to solve to <see cref="AdmmIteration"/>, in turns that cost about as much as the
/// iterations before them. It leaves the engine alone, so the first method goes on where it was if a turn ends without a verdict.
/// </summary>
internal sealed class FactoredRun<T>(Setup<T> setup, Attempt<T> attempt, ExactMetric metric)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int PatientEpochs = 50;

    private readonly StoppingRules rules = attempt.Rules;
    private readonly Auditor<T> auditor = attempt.Auditor;
    private AdmmIteration? admm;
    private int steps;
    private int turns;
    private double nextTurn = metric.Wait;
    private int epochsWithoutGain;
    private bool hasDescent;

    /// <summary>The point with the least error so far.</summary>
    public AuditedPoint? Best { get; private set; }

    /// <summary>The point after the last epoch.</summary>
    public AuditedPoint? Latest { get; private set; }

    public bool HasBegun => turns > 0;

    /// <summary>Whether it has lost its numbers, and is of no more use.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>Whether it has come as near as the working precision can hold x, and that is not near enough.</summary>
    public bool IsAtLimitOfPrecision => epochsWithoutGain > PatientEpochs && rules.IsBeyondPrecision(Best!.Findings);

    /// <summary>Whether the first method has by now spent what the next turn is likely to cost.</summary>
    public bool IsDue(int iterations) => !HasFailed && iterations >= nextTurn;

    /// <summary>Starts a turn after so many iterations of the first method, and gives its epochs.</summary>
    public int BeginTurn(int iterations)
    {
        nextTurn = 8 * (setup.CanFactor ? nextTurn : iterations);
        return metric.FirstEpochs << turns++;
    }

    /// <summary>Runs an epoch, and judges its end.</summary>
    public SolveStatus? RunEpoch()
    {
        Audit audit = auditor.Audit;
        if (steps == 0 && !setup.CanFactor) audit.Lend(metric.Create(audit.Problem));
        admm ??= new AdmmIteration(audit.Problem, metric, audit.Scales, hasDescent);
        admm.BeginEpoch();
        int length = Math.Min(attempt.Options.MaxIterations - attempt.Iterations, metric.EpochLength);
        for (int step = 0; step < length; step++) admm.Iterate();
        steps += length;
        attempt.Iterations += length;

        double[] x = admm.Point;
        double[] w = admm.Multipliers;
        HasFailed = !x.Concat(w).All(double.IsFinite);
        if (HasFailed) return null;

        Latest = auditor.Inspect(x, w, admm.Penalties);
        if (!hasDescent) Latest = auditor.Settle(Latest, steps, admm.Penalties);
        if (auditor.IsSolved(Latest)) return SolveStatus.Solved;
        KeepIfBest(Latest);
        return LookForRays(admm, Latest.Findings);
    }

    private void KeepIfBest(AuditedPoint point)
    {
        double error = rules.Assess(point.Findings).Error;
        double least = Best is null ? double.PositiveInfinity : rules.Assess(Best.Findings).Error;
        epochsWithoutGain = error < StallDetector.Gain * least ? 0 : epochsWithoutGain + 1;
        if (!(least < error)) Best = point;
    }

    private SolveStatus? LookForRays(AdmmIteration method, Findings findings)
    {
        ProblemModel model = setup.Plan.Model;
        RayProofs rays = auditor.Audit.Rays;
        auditor.Audit.Allow(0);
        bool misses = findings.MissAgainstData > rules.Tolerance || findings.Infeasibility > rules.Tolerance;
        if (model.MayBeInfeasible && misses && rays.ProveInfeasible(method.SlopeDrift)) return SolveStatus.Infeasible;

        if (!hasDescent && model.MayBeUnbounded && !double.IsFinite(rules.Bound) && rays.ProveDescent(method.PointDrift))
        {
            // x is running off, so whether the constraints can be met is settled from the start again.
            hasDescent = true;
            admm = null;
        }

        return hasDescent && auditor.HasSeenFeasible ? SolveStatus.Unbounded : null;
    }
}
