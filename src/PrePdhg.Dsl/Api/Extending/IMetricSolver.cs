namespace PrePdhg;

/// <summary>
/// Your own preconditioner, for <see cref="Metric.FromSolver"/>: a symmetric positive definite matrix Q, given by its solve.
/// </summary>
public interface IMetricSolver
{
    /// <summary>
    /// Writes Q⁻¹ · <paramref name="residual"/> into <paramref name="result"/>, which arrives cleared. It must be the same linear map
    /// at every call. Arrays are row-major, and those of several variables lie end to end.
    /// </summary>
    void Solve(ReadOnlySpan<double> residual, Span<double> result);
}
