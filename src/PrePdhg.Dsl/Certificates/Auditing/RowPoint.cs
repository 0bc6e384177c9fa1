namespace PrePdhg.Certificates.Auditing;

/// <summary>A point that comes with a multiplier for each of the audit's rows. It has no quick bounds, and is always audited.</summary>
internal sealed class RowPoint : Candidate
{
    private readonly AuditedPoint inspected;

    /// <param name="certifier">The certifier.</param>
    /// <param name="inspected">The point, as that has inspected it.</param>
    /// <param name="effort">The iterations that have led to it.</param>
    public RowPoint(Certifier certifier, AuditedPoint inspected, int effort)
        : base(certifier)
    {
        Audited = this.inspected = inspected;
        Effort = effort;
    }

    public override Estimate Estimate => Rules.EstimateOf(inspected.Findings);

    public override int Effort { get; }

    /// <summary>Whether its algorithm can afford a repair of its dual.</summary>
    public bool MayBeRepaired { get; init; }

    protected override Verdict QuickVerdict => Rules.Assess(inspected.Findings);

    protected override Place OwnPlace => new([], inspected.X);

    public override void FindQuickBounds(Occasion occasion, Action<double> offer)
    {
    }

    // Once a descent is proven there is no bound to seek.
    public override Scrutiny ScrutinyFor(Occasion occasion) =>
        occasion == Occasion.Running && MayBeRepaired && !Certifier.HasDescent ? Scrutiny.Settle : Scrutiny.None;

    public override AuditedPoint Inspect() => inspected;

    public override double[] ReadDuals() => Certifier.Audit.Problem.DeclaredDuals(Audited!.W);
}
