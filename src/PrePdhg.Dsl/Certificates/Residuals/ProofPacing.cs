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
    private int nextCheck;

    /// <summary>The iteration of the last measurement.</summary>
    public int Iteration { get; set; }

    /// <summary>The work so far, in iterations of the scheme that runs. Those of a cheaper one count for less.</summary>
    public int Work { get; set; }

    public bool AllowsAudit => Iteration >= nextAudit;

    public bool AllowsRepair => Iteration >= nextRepair;

    public bool AllowsCheck => Iteration >= nextCheck;

    /// <summary>The error that the last audit found.</summary>
    public double AuditedError { get; private set; } = double.PositiveInfinity;

    /// <param name="error">What the repair would have had to bring down to the tolerance.</param>
    /// <param name="cost">In iterations. As many must pass before the next, which bounds the share of all repairs.</param>
    public void NoteRepair(double error, double cost) => nextRepair = After(Math.Max(ShareToWait(error) * Work, cost));

    /// <summary>Judging rows in the engine costs a few iterations, so it only waits while they are far off.</summary>
    public void NoteCheck(double error) => nextCheck = error > 2 * rules.Tolerance ? After(ShareToWait(error) * Work / 2) : 0;

    /// <param name="findings">What it found.</param>
    /// <param name="stepsSpent">The steps of conjugate gradients that its repair took.</param>
    public void NoteAudit(Findings findings, int stepsSpent)
    {
        AuditedError = rules.Assess(findings).Error;
        if (findings.Proof == Proof.NotSought)
        {
            nextAudit = After(ShareToWait(rules.EstimatedGap(findings)) * Work);
            return;
        }

        double error = Math.Min(AuditedError, rules.GapOf(findings.Objective) / StoppingRules.BoundTolerances);
        nextAudit = After(Math.Max(ShareToWait(error) * Work, stepsSpent / 2));
    }

    public void Persist(SolveState state)
    {
        state.Note(ref nextAudit);
        state.Note(ref nextRepair);
        state.Note(ref nextCheck);
        Iteration = state.Pass(Iteration);
        Work = state.Pass(Work);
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
