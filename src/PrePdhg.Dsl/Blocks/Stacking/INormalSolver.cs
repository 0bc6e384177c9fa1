namespace PrePdhg.Blocks.Stacking;

/// <summary>Solves KᵀWKx = r for a diagonal W that is not negative.</summary>
internal interface INormalSolver
{
    /// <summary>Whether the damping took a noticeable part in the last weights, so that less of it might do better.</summary>
    bool IsDamped { get; }

    /// <param name="weights">The diagonal of W.</param>
    /// <param name="damping">The share by which the diagonal of KᵀWK may be raised, in case it is singular.</param>
    void Weigh(double[] weights, double damping);

    void Solve(double[] right, double[] x);
}
