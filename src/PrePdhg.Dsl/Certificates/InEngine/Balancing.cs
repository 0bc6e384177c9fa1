using PrePdhg.Compiler.Methods.Proofs;

namespace PrePdhg.Certificates.InEngine;

/// <summary>How the potential of a variable's imbalance is found.</summary>
internal enum Potential
{
    /// <summary>It is a multiple of the imbalance.</summary>
    Flat,

    /// <summary>It is a multiple of the imbalance's mean.</summary>
    Mean,

    /// <summary>The imbalance is divided by the symbol, under the DCT.</summary>
    Smooth,

    /// <summary>It is divided by the symbol of a gradient that wraps around, under the FFT.</summary>
    Periodic,

    /// <summary>It is divided by the scheme's own metric.</summary>
    InMetric,

    /// <summary>Those of all variables together go through a multigrid cycle.</summary>
    ByCycle,
}

/// <summary>Which slopes move and how readily, and the variables whose imbalance they are to cancel.</summary>
internal sealed record Balancing(Dictionary<Multiplier, double> Mobilities, Dictionary<BalancedVariable, Potential> Potentials)
{
    /// <summary>A step that projections are likely to be stable with.</summary>
    public double FirstStep { get; init; } = 1;

    public bool HasTransform => Potentials.Values.Any(potential => potential is not (Potential.Flat or Potential.Mean));

    public bool IsOfMeans => Potentials.ContainsValue(Potential.Mean);
}
