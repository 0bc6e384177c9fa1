using System.Numerics.Tensors;
using PrePdhg.Certificates;
using PrePdhg.Certificates.Auditing;
using PrePdhg.Certificates.Rays;
using PrePdhg.Compiler.Methods;
using PrePdhg.Compiler.Model;
using PrePdhg.Storing;

namespace PrePdhg.Algorithms.FactoredAdmm;

/// <summary>
/// Gives a problem that is slow to solve to <see cref="AdmmIteration"/>, in turns that cost about as much as the primal-dual
/// iterations before them. A step is one epoch. It leaves the engine alone, so those go on where they were after a turn.
/// </summary>
internal sealed class FactoredAdmmAlgorithm(SolveContext context, MetricSearch search) : IAlgorithm
{
    private const int PatientEpochs = 50;

    /// <summary>After each so many epochs, one more is skipped between two drifts that are followed.</summary>
    private const int EpochsPerWait = 16;

    /// <summary>Each turn waits for this many times the iterations of the last.</summary>
    private const double TurnSpacing = 8;

    private readonly Certifier certifier = context.Certifier;
    private ExactMetric? metric;
    private AdmmIteration? admm;
    private RowPoint? point;
    private RowPoint? kept;
    private Findings? leastError;
    private Effort lastRival;
    private double nextTurn;
    private int turns;
    private int epochsLeft;
    private int epochsWithoutGain;
    private int failedRepairs;
    private int nextRepair;
    private bool hasHadLastTurn;
    private bool seeksFeasibility;
    private bool isUnderWay;
    private bool wasCutShort;

    public IEnumerable<AlgorithmChoice> Choices => [AlgorithmChoice.FactoredAdmm];

    public double Bytes => turns == 0 ? metric?.Bytes ?? 0 : 0;

    public IEnumerable<MemoryUse> MemoryUses => AdmmSize.Of(certifier.Setup) is { } use ? [use] : [];

    public int Iterations { get; private set; }

    public Standing Standing { get; private set; }

    public Effort? Lead => null;

    public Candidate? Kept => kept;

    public bool CanResume => !isUnderWay && !wasCutShort;

    private AdmmIteration Admm => admm ??= new AdmmIteration(certifier.Audit.Problem, metric!, certifier.Audit.Scales, seeksFeasibility);

    public bool Claims(Effort rival)
    {
        if (Standing == Standing.Ended || rival.Iterations is not { } iterations) return false;

        // It works in double precision and needs no norm, so it may succeed where a scheme has failed.
        lastRival = rival;
        bool isLastResort = rival.Standing == Standing.Ended ? !hasHadLastTurn : rival.Standing == Standing.Stalled && turns == 0;
        if ((metric = search.After(iterations, isLastResort)) is null) return false;
        return (isLastResort || iterations >= Math.Max(nextTurn, metric.Wait)) && certifier.CanAudit;
    }

    public void Advance(Budget budget)
    {
        isUnderWay = true;
        if (epochsLeft == 0) BeginTurn();

        int length = Math.Clamp(budget.Left, 0, metric!.EpochLength);
        wasCutShort = length < metric.EpochLength;
        Admm.BeginEpoch();
        for (int step = 0; step < length; step++) Admm.Iterate();
        Iterations += length;
    }

    public Candidate Measure()
    {
        (double[] x, double[] w) = (Admm.Point, Admm.Multipliers);
        bool isFinite = TensorPrimitives.IsFiniteAll<double>(x) && TensorPrimitives.IsFiniteAll<double>(w);
        AuditedPoint inspected = isFinite ? certifier.Inspect(x, w, Admm.Penalties) : new AuditedPoint(x, w, Findings.OfNaN);
        return point = new RowPoint(certifier, inspected, Iterations) { MayBeRepaired = Iterations >= nextRepair };
    }

    public void Keep() => kept = point;

    public Outcome? Offer(Certifier judge) => point!.Estimate.HasDiverged ? null : judge.Check(point);

    public IEnumerable<Drift> Drifts()
    {
        // Following a drift takes several factorisations, so it is done ever more seldom.
        int epochs = Iterations / metric!.EpochLength;
        if (point!.Estimate.HasDiverged || epochs % (1 + (epochs / EpochsPerWait)) != 0) return [];

        ProblemModel model = context.Problem.Plan.Model;
        Findings findings = point.Audited!.Findings;
        bool misses = Math.Max(findings.MissAgainstData, findings.Infeasibility) > context.Rules.Tolerance;
        var drift = new Drift(point, Steps: 0)
        {
            OfMultipliers = model.MayBeInfeasible && misses ? [Admm.SlopeDrift] : [],
            OfPoint = model.MayBeUnbounded && !double.IsFinite(certifier.Bound) ? Admm.PointDrift : null,
        };
        return [drift];
    }

    public void Adapt()
    {
        isUnderWay = false;
        epochsLeft--;

        // A repair takes several factorisations, so each one that fails makes the next wait longer.
        if (point!.Audited!.Findings.Proof != Proof.NotSought) nextRepair = Iterations + (++failedRepairs * metric!.EpochLength / 2);
        Standing = point.Estimate.HasDiverged ? Standing.Ended
            : IsAtLimitOfPrecision(point.Audited.Findings) ? Standing.AtLimitOfPrecision
            : epochsLeft > 0 ? Standing.Busy
            : Standing.Pausing;

        // x is running off, so whether the constraints can be met is settled from the start again.
        if (certifier.HasDescent && !seeksFeasibility) (seeksFeasibility, admm) = (true, null);
    }

    public void Persist(SolveState state)
    {
        search.Persist(state);
        turns = state.Pass(turns);
        if (turns == 0) return;

        Standing = (Standing)state.Pass((int)Standing);
        Iterations = state.Pass(Iterations);
        state.Note(ref nextTurn);
        state.Note(ref epochsLeft);
        state.Note(ref epochsWithoutGain);
        state.Note(ref failedRepairs);
        state.Note(ref nextRepair);
        state.Note(ref hasHadLastTurn);
        state.Note(ref seeksFeasibility);
        leastError = Findings.Pass(leastError, state);
        if (Findings.Pass(kept?.Audited!.Findings, state) is { } findings)
        {
            var audited = new AuditedPoint(state.PassFrozen(kept?.Audited!.X)!, state.PassFrozen(kept?.Audited!.W)!, findings);
            kept ??= new RowPoint(certifier, audited, Iterations);
        }

        if (state.Reads) metric = search.Found;
        if (state.Reads) ShareFactor();
        if (state.Pass(admm is not null)) Admm.Persist(state);
    }

    private void BeginTurn()
    {
        if (turns == 0) ShareFactor();
        nextTurn = TurnSpacing * (metric!.IsOfAudit ? Math.Max(nextTurn, metric.Wait) : lastRival.Iterations!.Value);
        epochsLeft = metric.FirstEpochs << turns++;
        hasHadLastTurn = lastRival.Standing == Standing.Ended;
    }

    private void ShareFactor()
    {
        if (metric!.IsOfAudit) certifier.Setup.TryBeThorough();
        else certifier.Lend(metric.Create);
    }

    private bool IsAtLimitOfPrecision(Findings findings)
    {
        StoppingRules rules = context.Rules;
        double error = rules.Assess(findings).Error;
        double least = leastError is null ? double.PositiveInfinity : rules.Assess(leastError).Error;
        epochsWithoutGain = error < StallDetector.Gain * least ? 0 : epochsWithoutGain + 1;
        if (!(least < error)) leastError = findings;
        return epochsWithoutGain > PatientEpochs && rules.IsBeyondPrecision(leastError!);
    }
}
