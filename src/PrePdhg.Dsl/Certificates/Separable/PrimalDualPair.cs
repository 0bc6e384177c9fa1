using System.Numerics.Tensors;

namespace PrePdhg.Certificates.Separable;

/// <summary>A point of a <see cref="SeparableProblem"/>, and the slopes of its rows.</summary>
internal sealed record PrimalDualPair(double[] X, double[] Z)
{
    /// <summary>Whether its method can do little better, so that it is worth an audit whatever a quick look shows.</summary>
    public bool IsFinal { get; init; }

    /// <summary>Whether a better one costs far less than an audit.</summary>
    public bool IsSoonBettered { get; init; }

    public bool IsFinite => TensorPrimitives.IsFiniteAll<double>(X) && TensorPrimitives.IsFiniteAll<double>(Z);

    public PrimalDualPair Copy() => this with { X = [.. X], Z = [.. Z] };
}
