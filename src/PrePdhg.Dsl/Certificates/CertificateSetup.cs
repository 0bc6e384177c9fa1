using PrePdhg.Certificates.Auditing;
using PrePdhg.Certificates.Rounding;
using PrePdhg.Certificates.Rows;
using PrePdhg.Engines;

namespace PrePdhg.Certificates;

/// <summary>What the certificates of all of a solver's solves share. Each part is set up when first needed.</summary>
internal sealed class CertificateSetup(IBoundProblem problem)
{
    private RoundingAllowance? allowance;
    private Audit? audit;
    private bool? canFactor;

    public IBoundProblem Problem => problem;

    public RoundingAllowance Allowance => allowance ??= new RoundingAllowance(problem);

    public Audit Audit => audit ??= new Audit(problem.Exact, problem.Scales.Levels);

    public bool HasAudit => audit is not null;

    public double AuditBytes => AuditSize.Of(problem.Bound, problem.Engine.Operators.Exact);

    /// <summary>Whether the method is free to choose, and the problem small enough for a factored metric on all its rows.</summary>
    public bool CanFactor => canFactor ??= problem.Plan.IsAutomatic && RowProblem.IsSmall(problem.Exact);

    /// <summary>Follows the problem after it has taken new data.</summary>
    public void Refresh() => (allowance, audit) = (null, null);

    /// <summary>Drops what the last solve has learned, so that the next does not depend on it.</summary>
    public void Forget() => audit?.Forget();
}
