namespace PrePdhg.Certificates.Auditing;

/// <summary>A point that the audit has inspected.</summary>
/// <param name="X">All variables end to end, in values that the working precision holds.</param>
/// <param name="W">The multipliers of all rows.</param>
/// <param name="Findings">What the audit found.</param>
/// <param name="Penalties">What weighed slope against point in each row, unless it was the usual.</param>
internal sealed record AuditedPoint(double[] X, double[] W, Findings Findings, double[]? Penalties = null)
{
    /// <summary>The point that the multipliers belong to, if it had to be rounded.</summary>
    public double[]? Unrounded { get; init; }
}
