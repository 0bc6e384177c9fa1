using PrePdhg.Algorithms;
using PrePdhg.Engines;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Solving;

/// <summary>The memory that a solver and one solution are expected to take at the peak of a solve, and what else may happen.</summary>
internal sealed class MemoryNeed
{
    /// <summary>What adds less than this share is within the error of the estimate.</summary>
    private const double WorthMentioning = 0.2;

    private readonly MemoryUse[] uses;
    private readonly double auditBytes;
    private readonly bool countsAudit;

    /// <param name="portfolio">The solver's.</param>
    /// <param name="turns">The algorithms of a solve with the usual options.</param>
    public MemoryNeed(Portfolio portfolio, Turns turns)
    {
        IBoundProblem problem = portfolio.Certificates.Problem;
        bool hasScheme = !portfolio.BeginsOutsideEngine(new SolveOptions());
        double ofScheme = hasScheme ? 0 : problem.LeastBytes - problem.BytesWithoutScheme;
        uses =
        [
            .. turns.MemoryUses,
            new MemoryUse(ofScheme, "a primal-dual scheme takes over"),
            new MemoryUse(0, "its point has to be audited") { NeedsAudit = true },
        ];

        // Sparse matrices are packed for the audit's products, unless a scheme has had that done.
        auditBytes = portfolio.Certificates.AuditBytes + (hasScheme ? 0 : problem.BytesToPack);
        MemoryUse[] expected = Array.FindAll(uses, use => use.Condition is null);
        bool schemeCountsAudit = hasScheme && portfolio.Setup.CountsAudit;
        countsAudit = schemeCountsAudit || expected.Any(use => use.NeedsAudit);

        double ofSolver = hasScheme ? portfolio.Setup.Bytes : problem.BytesWithoutScheme;
        double ofAudit = countsAudit && !schemeCountsAudit ? auditBytes : 0;
        Bytes = Math.Ceiling(ofSolver + expected.Sum(use => use.Bytes) + ofAudit);
    }

    public double Bytes { get; }

    public IEnumerable<string> Describe()
    {
        yield return "memory: " + Text.Bytes(Bytes);
        foreach (MemoryUse use in uses.Where(use => use.Condition is not null))
        {
            double more = use.Bytes + (use.NeedsAudit && !countsAudit ? auditBytes : 0);
            if (more > WorthMentioning * Bytes) yield return $"  and {Text.Bytes(more)} more if {use.Condition}";
        }
    }
}
