using PrePdhg.Certificates.Auditing;
using PrePdhg.Storing;

namespace PrePdhg.Certificates.Residuals;

/// <summary>When measured points are next worth a repair or an audit. After one that fails, the iterations must grow by a share.</summary>
internal sealed class ProofPacing(StoppingRules rules)
{
    /// <summary>An audit costs some tens of iterations, so that share is at least this.</summary>
    private const double LeastWait = 0.08;

    private const double LongestWait = 0.4;

    private int nextAudit;
    private int nextRepair;

    /// <summary>The iteration of the last measurement.</summary>
    public int Iteration { get; set; }

    public bool AllowsAudit => Iteration >= nextAudit;

    public bool AllowsRepair => Iteration >= nextRepair;

    /// <summary>The error that the last audit found.</summary>
    public double AuditedError { get; private set; } = double.PositiveInfinity;

    public void NoteRepair(double error) => nextRepair = After(ShareToWait(error) * Iteration);

    /// <param name="findings">What it found.</param>
    /// <param name="stepsSpent">The steps of conjugate gradients that its repair took.</param>
    public void NoteAudit(Findings findings, int stepsSpent)
    {
        AuditedError = rules.Assess(findings).Error;
        if (findings.Proof == Proof.NotSought)
        {
            nextAudit = After(ShareToWait(rules.EstimatedGap(findings)) * Iteration);
            return;
        }

        double error = Math.Min(AuditedError, rules.GapOf(findings.Objective) / StoppingRules.BoundTolerances);
        nextAudit = After(Math.Max(ShareToWait(error) * Iteration, stepsSpent / 2));
    }

    public void Persist(SolveState state)
    {
        state.Note(ref nextAudit);
        state.Note(ref nextRepair);
        Iteration = state.Pass(Iteration);
        AuditedError = state.Pass(AuditedError);
    }

    private int After(double wait) => (int)Math.Min(int.MaxValue, Iteration + 1 + wait);

    // Errors fall about as the inverse cube of the count, or slower.
    private double ShareToWait(double error)
    {
        double growth = Math.Cbrt(error / rules.Tolerance) - 1;
        return growth > LeastWait ? Math.Min(growth, LongestWait) : LeastWait;
    }
}
