using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Chains;

/// <summary>
/// One entry of a chain: (Curvature/2)(x − Centre)² + Linear·x + Weight·|x − Shift| on Lower ≤ x ≤ Upper,
/// and Link times the distance to the next entry.
/// </summary>
internal struct ChainEntry
{
    public double Curvature, Centre, Linear, Weight, Shift, Lower, Upper, Link;

    /// <summary>The slope of its smooth part.</summary>
    public readonly double SlopeAt(double x) => (Curvature * (x - Centre)) + Linear;

    /// <summary>Its subgradients at a point of its box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (double Least, double Most) SlopesAt(double x)
    {
        double smooth = SlopeAt(x);
        double least = x <= Lower ? double.NegativeInfinity : smooth + (x > Shift ? Weight : -Weight);
        double most = x >= Upper ? double.PositiveInfinity : smooth + (x < Shift ? -Weight : Weight);
        return (least, most);
    }
}
