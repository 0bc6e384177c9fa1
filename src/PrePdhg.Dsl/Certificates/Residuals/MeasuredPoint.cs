using PrePdhg.Certificates.Auditing;
using PrePdhg.Certificates.DualRepair;
using PrePdhg.Compiler.Ir;
using PrePdhg.Storing;

namespace PrePdhg.Certificates.Residuals;

/// <summary>What the measured points of one solve share.</summary>
/// <param name="Meter">Reads their measurements.</param>
/// <param name="Pacing">Spaces their proofs.</param>
/// <param name="Repair">The first scheme's own way to a bound, if it has one.</param>
internal sealed record MeasuredProofs(ResidualMeter Meter, ProofPacing Pacing, SpectralRepair? Repair)
{
    public void Persist(SolveState state)
    {
        Meter.Persist(state);
        Pacing.Persist(state);
        state.Section(Repair is null ? null : Repair.Persist);
    }
}

/// <summary>A point in the engine, of which a measurement has taken sums. Its duals are always the engine's present ones.</summary>
internal sealed class MeasuredPoint(Certifier certifier, MeasuredProofs proofs) : Candidate(certifier)
{
    /// <summary>Where measurements can certify, the audit only steps in once their bound lags this far behind the local gaps.</summary>
    private const double Lag = 1e-2;

    /// <summary>A start whose residuals are all below this may be a solution already.</summary>
    private const double NearEnough = 0.1;

    private readonly ResidualMeter meter = proofs.Meter;
    private readonly ProofPacing pacing = proofs.Pacing;
    private Field[] fields = [];
    private Estimate estimate;
    private bool wantsBound;
    private bool wantsAudit;

    public override Estimate Estimate => estimate;

    public override int Effort => pacing.Iteration;

    protected override Place OwnPlace => new(fields);

    protected override Verdict QuickVerdict
    {
        get
        {
            // An estimate must not claim what the last audit denied.
            Verdict verdict = Measured;
            bool isOverruled = verdict.IsEstimate && verdict.Error <= Rules.Tolerance && double.IsFinite(pacing.AuditedError);
            return isOverruled ? verdict with { Error = pacing.AuditedError } : verdict;
        }
    }

    private Verdict Measured => CanRepair && !meter.CanCertify && double.IsFinite(Certifier.Bound)
        ? Rules.AssessRepaired(estimate)
        : Rules.Assess(estimate, meter.CanCertify);

    private bool IsJudged => Rules.Tolerance > 0 && !estimate.HasDiverged;

    private bool CanRepair => IsJudged && proofs.Repair?.Serves(meter.Scheme) == true && estimate.MeetsConstraints && Rules.Optimum is null;

    /// <summary>Stands for a new measurement from now on, so that measuring allocates nothing.</summary>
    /// <param name="variables">Where the point lies.</param>
    /// <param name="measured">Its figures.</param>
    /// <param name="takesBound">Whether to take a bound even if it cannot end the solve.</param>
    /// <param name="isAudited">Whether to audit it whatever its figures show.</param>
    public MeasuredPoint Become(Field[] variables, Estimate measured, bool takesBound = false, bool isAudited = false)
    {
        MoveTo(variables);
        estimate = measured;
        wantsBound = takesBound;
        wantsAudit = isAudited;
        return this;
    }

    /// <summary>Follows a copy of its variables, when the scheme goes on from here.</summary>
    public void MoveTo(Field[] copy) => (fields, Audited) = (copy, null);

    public override void FindQuickBounds(Occasion occasion, Action<double> offer)
    {
        offer(meter.TakeBound(estimate.Objective, wantsBound || occasion != Occasion.Running));
        if (!CanRepair || Rules.IsMet(Rules.Assess(estimate, meter.CanCertify)) || !IsRepairDue(occasion)) return;

        // Where measurements can certify, the repair only hastens that.
        double tolerances = meter.CanCertify ? 1 : StoppingRules.BoundTolerances;
        foreach (double bound in proofs.Repair!.Bounds(estimate.Objective, Effort, tolerances * Rules.Tolerance)) offer(bound);
        pacing.NoteRepair(Rules.GapOf(estimate.Objective) / tolerances);
    }

    public override Scrutiny ScrutinyFor(Occasion occasion)
    {
        if (!IsJudged) return Scrutiny.None;

        Verdict verdict = Measured;
        if (occasion == Occasion.Running) return wantsAudit || IsAuditDue(verdict) ? Scrutiny.Settle : Scrutiny.None;
        if (!verdict.IsEstimate) return Scrutiny.None;
        if (occasion == Occasion.Exhausted && !meter.CanCertify) return Scrutiny.Repair;

        bool isSettled = Audited is not null || (estimate.MeetsConstraints && verdict.Error > Rules.Tolerance);
        return isSettled ? Scrutiny.None : Scrutiny.Inspect;
    }

    public override AuditedPoint Inspect() => Certifier.Inspect(fields);

    public override void Take(AuditedPoint audited)
    {
        base.Take(audited);
        pacing.NoteAudit(audited.Findings, Certifier.Audit.StepsSpent);
    }

    public override double[]? ReadDuals() => null;

    private bool IsRepairDue(Occasion occasion)
    {
        if (occasion != Occasion.Running) return occasion == Occasion.Exhausted && !meter.CanCertify && !meter.HasDiverged;

        // A start has no local gaps however far off it is, and then its other residuals are large.
        bool isNear = pacing.Iteration > 0 || estimate.Residual < NearEnough;
        return pacing.AllowsRepair && estimate.EstimatedGap <= Rules.Tolerance && isNear;
    }

    private bool IsAuditDue(in Verdict verdict)
    {
        double tolerance = Rules.Tolerance;
        if (Rules.Optimum is not null) return verdict.Error <= tolerance;

        // The audit takes over from a repair when the residuals show that it is the repair that keeps the gap open.
        if (!pacing.AllowsAudit || (CanRepair && estimate.Residual > StoppingRules.HopelessRepair * tolerance)) return false;
        return verdict.Error <= tolerance || estimate.EstimatedGap <= (meter.CanCertify && estimate.IsFeasible ? Lag : 1) * tolerance;
    }
}
