using System.Numerics;
using PrePdhg.Compiler.Model;
using PrePdhg.Driver.Auditing;
using PrePdhg.Driver.Auditing.Repair;
using PrePdhg.Driver.Judging;

namespace PrePdhg.Driver.Factored;

/// <summary>
/// Gives a small problem that is slow to solve to <see cref="FactoredAdmm"/>, in turns that cost about as much as the
/// iterations before them. It leaves the engine alone, so the first method goes on where it was if a turn ends without a verdict.
/// </summary>
internal sealed class FactoredRun<T>(Setup<T> setup, StoppingRules rules, Auditor<T> auditor)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int EpochLength = 10;

    /// <summary>What the first turn may take, and what most problems need far less of.</summary>
    private const int EpochsOfFirstTurn = 300;

    private const int PatientEpochs = 50;
    private const int LeastWait = 200;

    /// <summary>What an iteration of the first method costs beyond its products, in multiplications for each row.</summary>
    private const double RowCost = 100;

    private FactoredAdmm? admm;
    private int turns;
    private int epochsWithoutGain;
    private bool hasDescent;

    public int Iterations { get; private set; }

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
    public bool IsDue(int iterations)
    {
        ProblemModel model = setup.Plan.Model;
        double columns = model.X.Sum(x => (double)setup.Bound.SizeOf(x.Space));
        double rows = model.Z.Sum(z => (double)setup.Bound.SizeOf(z.Space));
        double denseRows = model.Terms.Where(term => !term.Map.IsLocal).Sum(term => (double)setup.Bound.SizeOf(term.Space));
        double iteration = (2 * denseRows * columns) + (RowCost * (rows + columns));
        double wait = Math.Max(LeastWait, 10 * WeightedFactor.Cost(rows, columns) / iteration);
        return !HasFailed && iterations >= wait * Math.Pow(8, turns);
    }

    /// <summary>Starts a turn, and gives its epochs.</summary>
    public int BeginTurn() => EpochsOfFirstTurn << turns++;

    /// <summary>Runs an epoch of at most this many iterations, and judges its end.</summary>
    public SolveStatus? RunEpoch(int most)
    {
        Audit audit = auditor.Audit;
        admm ??= new FactoredAdmm(audit.Problem, audit.Scales, hasDescent);
        admm.BeginEpoch();
        for (int step = 0; step < Math.Min(most, EpochLength); step++, Iterations++) admm.Iterate();

        double[] x = admm.Point;
        double[] w = admm.Multipliers;
        HasFailed = !x.Concat(w).All(double.IsFinite);
        if (HasFailed) return null;

        Latest = auditor.Inspect(x, w, admm.Penalties);
        if (!hasDescent) Latest = auditor.Settle(Latest, Iterations, admm.Penalties);
        if (auditor.IsSolved(Latest)) return SolveStatus.Solved;
        KeepIfBest(Latest);
        return LookForRays(admm, Latest.Findings);
    }

    private void KeepIfBest(AuditedPoint point)
    {
        double error = rules.Assess(point.Findings).Error;
        double least = Best is null ? double.PositiveInfinity : rules.Assess(Best.Findings).Error;
        epochsWithoutGain = error < Watchdog.Gain * least ? 0 : epochsWithoutGain + 1;
        if (!(least < error)) Best = point;
    }

    private SolveStatus? LookForRays(FactoredAdmm method, Findings findings)
    {
        ProblemModel model = setup.Plan.Model;
        Rays rays = auditor.Audit.Rays;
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
