namespace PrePdhg.Certificates.Rays;

/// <summary>Directions in which iterates run off, and which may prove that there is no solution.</summary>
/// <param name="At">The point that a solve returns if they do. The certifier must have just inspected it, or one near it.</param>
/// <param name="Steps">The steps of conjugate gradients that the proofs may take.</param>
internal sealed record Drift(Candidate At, int Steps)
{
    /// <summary>Those of the multipliers, for a proof of infeasibility.</summary>
    public IEnumerable<double[]> OfMultipliers { get; init; } = [];

    /// <summary>That of x, for a proof that the objective falls for ever.</summary>
    public double[]? OfPoint { get; init; }
}
