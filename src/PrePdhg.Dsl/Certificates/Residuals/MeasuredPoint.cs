using System.Numerics;
using PrePdhg.Algorithms.PrimalDual;
using PrePdhg.Certificates.Auditing;
using PrePdhg.Certificates.DualRepair;
using PrePdhg.Compiler.Methods.Schemes;
using PrePdhg.Storing;

namespace PrePdhg.Certificates.Residuals;

/// <summary>Decides what each measurement shows. Where the measurement cannot settle it and the end may be near, it has the point audited.</summary>
internal sealed class Judge<T>(Setup<T> setup, StoppingRules rules, ResidualMeter<T> meter, Auditor<T> auditor)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>An audit costs some tens of iterations, so after one that fails the count must grow by at least this share.</summary>
    private const double LeastWait = 0.08;

    private const double LongestWait = 0.4;

    /// <summary>Where measurements can certify, the audit only steps in once their bound lags this far behind the local gaps.</summary>
    private const double Lag = 1e-2;

    /// <summary>A start whose residuals are all below this may be a solution already.</summary>
    private const double NearEnough = 0.1;

    private readonly SpectralRepair<T> repairer = new(setup, rules);
    private int nextAudit;
    private int nextRepair;
    private double auditedError = double.PositiveInfinity;

    /// <summary>The audit of the point last judged, if it had one.</summary>
    public AuditedPoint? Audited { get; private set; }

    public Verdict Decide(Scheme scheme, in Estimate point, int iteration)
    {
        Audited = null;
        Verdict verdict = rules.Assess(point, meter.CanCertify);
        if (point.HasDiverged || rules.IsMet(verdict) || rules.Tolerance == 0) return verdict;
        if (CanRepair(scheme, point) && IsRepairDue(point, iteration)) Repair(point, iteration);
        if (CanRepair(scheme, point))
        {
            verdict = AssessRepaired(point);

            // The audit takes over when the residuals show that it is the repair that keeps the gap open.
            if (rules.IsMet(verdict) || point.Progress > StoppingRules.HopelessRepair * rules.Tolerance) return verdict;
        }

        if (IsAuditDue(point, verdict, iteration) && setup.CanAudit) return Audit(scheme, iteration);

        // An estimate must not claim what the last audit denied.
        bool isOverruled = verdict.IsEstimate && verdict.Error <= rules.Tolerance && double.IsFinite(auditedError);
        return isOverruled ? verdict with { Error = auditedError } : verdict;
    }

    /// <summary>Whether the engine's own repair can settle this point.</summary>
    public bool CanRepair(Scheme scheme, in Estimate point) => repairer.Serves(scheme) && point.MeetsConstraints && rules.Optimum is null;

    /// <summary>Repairs the duals of the last measurement in the engine.</summary>
    public void Repair(in Estimate point, int iteration)
    {
        // Where measurements can certify, the repair only hastens that.
        double tolerances = meter.CanCertify ? 1 : StoppingRules.BoundTolerances;
        repairer.Repair(point.Objective, iteration, enough: tolerances * rules.Tolerance);
        double wait = ShareToWait(rules.GapOf(point.Objective) / tolerances) * iteration;
        nextRepair = (int)Math.Min(int.MaxValue, iteration + 1 + wait);
    }

    /// <summary>The verdict on a point that <see cref="CanRepair"/>, under the best bound so far.</summary>
    public Verdict AssessRepaired(in Estimate point) =>
        meter.CanCertify || !double.IsFinite(rules.Bound) ? rules.Assess(point, meter.CanCertify) : rules.AssessRepaired(point);

    /// <summary>Audits the scheme's present point.</summary>
    public Verdict Audit(Scheme scheme, int iteration)
    {
        Audited = auditor.Settle(auditor.Inspect(scheme.Answer), iteration);
        Verdict verdict = rules.Assess(Audited.Findings);
        auditedError = verdict.Error;

        nextAudit = (int)Math.Min(int.MaxValue, iteration + 1 + Wait(Audited.Findings, verdict, iteration));
        return verdict;
    }

    public void Persist(SolveState state)
    {
        state.Note(ref nextAudit);
        state.Note(ref nextRepair);
        state.Note(ref auditedError);
        repairer.Persist(state);
    }

    // A start has no local gaps however far off it is, and then its other residuals are large.
    private bool IsRepairDue(in Estimate point, int iteration) =>
        iteration >= nextRepair && point.EstimatedGap <= rules.Tolerance && (iteration > 0 || point.Progress < NearEnough);

    private double Wait(Findings findings, in Verdict verdict, int iteration)
    {
        bool wasRepaired = findings.Proof != Proof.NotSought;
        double distance = wasRepaired ? Math.Min(verdict.Error, rules.GapOf(verdict.Objective) / StoppingRules.BoundTolerances) : rules.EstimatedGap(findings);
        return Math.Max(ShareToWait(distance) * iteration, wasRepaired ? auditor.Audit.StepsSpent / 2 : 0);
    }

    // Errors fall about as the inverse cube of the count, or slower.
    private double ShareToWait(double error)
    {
        double growth = Math.Cbrt(error / rules.Tolerance) - 1;
        return growth > LeastWait ? Math.Min(growth, LongestWait) : LeastWait;
    }

    private bool IsAuditDue(in Estimate point, in Verdict verdict, int iteration)
    {
        if (rules.Optimum is not null) return verdict.Error <= rules.Tolerance;
        if (iteration < nextAudit) return false;
        if (verdict.Error <= rules.Tolerance) return true;
        return point.EstimatedGap <= (meter.CanCertify && point.IsFeasible ? Lag : 1) * rules.Tolerance;
    }
}
