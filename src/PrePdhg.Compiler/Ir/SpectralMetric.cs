using PrePdhg.Compiler.Model.Maps;

namespace PrePdhg.Compiler.Ir;

/// <summary>One summand of a spectral metric: a weight times a symbol S ⪰ AᵀA.</summary>
/// <param name="Map">A; none for the identity.</param>
/// <param name="Weight">The weight.</param>
internal sealed record MetricPart(LinearMap? Map, Expr Weight)
{
    /// <summary>
    /// Whether S is AᵀA itself and the weight a curvature, so that the step minimises this quadratic and is not damped by it.
    /// </summary>
    public bool IsExact { get; init; }

    /// <summary>Whether S is ‖A‖² at all frequencies, without a probe for a better one.</summary>
    public bool IsByNorm { get; init; }

    /// <summary>Whether only the data can tell if a symbol describes A at all.</summary>
    public bool IsInDoubt { get; init; }
}

/// <summary>An M1 that the FFT or the DCT diagonalises. It keeps the spectrum of the point that the next step starts from.</summary>
internal sealed class SpectralMetric(Space space, MetricPart[] parts)
{
    public Space Space { get; } = space;

    public MetricPart[] Parts { get; } = parts;

    public bool HasExactParts => Parts.Any(part => part.IsExact);

    /// <summary>Whether every symbol is a number, so that it needs no transform.</summary>
    public bool IsFlat { get; init; }

    /// <summary>Whether its basis is the FFT.</summary>
    public bool IsPeriodic { get; init; }

    /// <summary>The fewest trailing axes that the basis spans.</summary>
    public int LeastRank { get; init; }

    /// <summary>The part whose operator starts with an orthogonal transform, if the basis lies behind that.</summary>
    public int? FramedPart { get; init; }
}

internal enum MetricUse
{
    /// <summary>Takes the input as the point to start from, and copies it.</summary>
    Remember,

    /// <summary>
    /// Solves (S + Q)x = Sx₀ + input, for the remembered x₀, with Q from the exact parts and S from the others.
    /// Then x₀ is relaxed towards x. The numbers are the parts' weights and the relaxation.
    /// </summary>
    Step,

    /// <summary>Divides by the sum of all parts' symbols, weighted by the numbers.</summary>
    Invert,

    /// <summary>Multiplies by one part's symbol.</summary>
    Multiply,
}

internal sealed record MetricAction(SpectralMetric Metric, MetricUse Use, int Part = 0) : Operation
{
    public override bool IsPlain => true;

    public override bool WorksInPlace => Use == MetricUse.Invert;

    public override bool HasMemory => Use == MetricUse.Step;
}
