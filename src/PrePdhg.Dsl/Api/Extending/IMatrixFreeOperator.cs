namespace PrePdhg;

/// <summary>
/// Your own linear operator, for <see cref="Operators.MatrixFree"/>. Arrays are row-major, and input and output never overlap.
/// </summary>
public interface IMatrixFreeOperator
{
    /// <summary>The shape of x.</summary>
    ReadOnlySpan<nint> InputLengths { get; }

    /// <summary>The shape of Ax.</summary>
    ReadOnlySpan<nint> OutputLengths { get; }

    /// <summary>An upper bound on the largest singular value. Without one it is estimated, with a margin.</summary>
    double? NormBound => null;

    /// <summary>Writes Ax into <paramref name="y"/>, which arrives cleared.</summary>
    void Apply(ReadOnlySpan<double> x, Span<double> y);

    /// <summary>Writes Aᵀy into <paramref name="x"/>, which arrives cleared.</summary>
    void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> x);
}
