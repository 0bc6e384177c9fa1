using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Certificates.Separable;

/// <summary>
/// A <see cref="Piece"/> of one entry, in numbers: (Curvature/2)(y − Centre)² + Linear · y + Constant + a knee, on Lower ≤ y ≤ Upper.
/// The knee is the largest u(y − Knee) − Softness · u²/2 for Low ≤ u ≤ High, or a logistic curve between the same slopes.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal struct ScalarFunction
{
    /// <summary>How many of its fields are numbers. They come first.</summary>
    public const int Numbers = 10;

    public double Curvature;
    public double Centre;
    public double Linear;
    public double Constant;
    public double Lower;
    public double Upper;
    public double Knee;
    public double Low;
    public double High;
    public double Softness;
    public bool IsLogistic;

    public static ScalarFunction Zero => new() { Lower = double.NegativeInfinity, Upper = double.PositiveInfinity };

    public readonly bool HasKnee => Low < High;

    public readonly bool HasKink => Low < High && Softness == 0;

    public readonly bool HasBox => Lower > double.NegativeInfinity || Upper < double.PositiveInfinity;

    /// <summary>Whether it is linear, so that its slope is known beforehand.</summary>
    public readonly bool IsFree => Curvature == 0 && !HasKnee && !HasBox;

    /// <summary>The least slope that it has anywhere.</summary>
    public readonly double LeastSlope => Curvature > 0 || Lower > double.NegativeInfinity ? double.NegativeInfinity : Linear + Low;

    public readonly double MostSlope => Curvature > 0 || Upper < double.PositiveInfinity ? double.PositiveInfinity : Linear + High;

    /// <summary>The largest second derivative, for an entry without kinks.</summary>
    public readonly double MostCurvature => Curvature + (!HasKnee ? 0 : IsLogistic ? (High - Low) / (4 * Softness) : 1 / Softness);

    /// <summary>Unlike Math.Clamp it never throws, and takes no branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Clamp(double value, double least, double most) => double.MinNative(double.MaxNative(value, least), most);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Confine(double y) => Clamp(y, Lower, Upper);

    /// <summary>For a point of the box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Value(double y) => (0.5 * Curvature * (y - Centre) * (y - Centre)) + (Linear * y) + Constant + KneeValue(y);

    /// <summary>The slope without the knee and the box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double RoundSlope(double y) => (Curvature * (y - Centre)) + Linear;

    /// <summary>The slope and the second derivative of the knee alone, away from a kink.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (double Slope, double Curvature) Bend(double y)
    {
        double t = y - Knee;
        if (Softness == 0 || !HasKnee) return (t < 0 ? Low : High, 0);
        if (!IsLogistic) return (Clamp(t / Softness, Low, High), t > Softness * Low && t < Softness * High ? 1 / Softness : 0);

        double tail = Math.Exp(-Math.Abs(t) / Softness);
        double turn = (High - Low) * tail / (1 + tail);
        return (t < 0 ? Low + turn : High - turn, turn / ((1 + tail) * Softness));
    }

    /// <summary>All its slopes at a point of the box. Where there are several, the point is pinned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (double Least, double Most) Slopes(double y)
    {
        double round = RoundSlope(y);
        bool isOnKink = y == Knee && Softness == 0;
        double most = isOnKink ? High : Bend(y).Slope;
        double least = isOnKink ? Low : most;
        return (y <= Lower ? double.NegativeInfinity : round + least, y >= Upper ? double.PositiveInfinity : round + most);
    }

    /// <summary>The stretch around a point that is not pinned on which it is one quadratic. Not for a logistic knee.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (double From, double To) Face(double y)
    {
        if (!HasKnee) return (Lower, Upper);
        double first = Softness == 0 ? Knee : Knee + (Softness * Low);
        double last = Softness == 0 ? Knee : Knee + (Softness * High);
        if (y <= first) return (Lower, Math.Min(first, Upper));
        return y >= last ? (Math.Max(last, Lower), Upper) : (Math.Max(first, Lower), Math.Min(last, Upper));
    }

    /// <summary>
    /// The p that minimises it plus adjoint · (p − y) + (stiffness/2)(p − y)², and the nearest to y if there are several.
    /// It may be infinite if nothing is curved. Not for a logistic knee.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Minimise(double y, double adjoint, double stiffness)
    {
        double curvature = Curvature + stiffness;
        double slope = adjoint + RoundSlope(y);
        double u = ((curvature * (y - Knee)) - slope) / (1 + (curvature * Softness));
        if (u > Low && u < High) return Confine(Knee + (Softness * u));

        u = Clamp(u, Low, High);
        if (curvature > 0 || slope + u != 0) return Confine(y - ((slope + u) / curvature));
        double edge = Knee + (Softness * u);
        return Confine(!HasKnee ? y : u == High ? Math.Max(y, edge) : Math.Min(y, edge));
    }

    /// <summary>How far it lies at y above its tangent with a slope that it has somewhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Gap(double y, double slope)
    {
        if (IsLogistic) return LogisticGap(y, slope);

        // The slope may have been rounded past an end that no box holds.
        double tilt = Clamp(slope - Linear, LeastSlope > double.NegativeInfinity ? Low : LeastSlope, MostSlope < double.PositiveInfinity ? High : MostSlope);
        ScalarFunction level = this;
        level.Linear = 0;
        double p = level.Minimise(y, -tilt, 0);
        return ((y - p) * ((0.5 * Curvature * (y - Centre + (p - Centre))) - tilt)) + (KneeValue(y) - KneeValue(p));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly double KneeValue(double y)
    {
        double t = y - Knee;
        if (Softness == 0) return t * (t < 0 ? Low : High);
        if (IsLogistic) return (t * (t < 0 ? Low : High)) + ((High - Low) * Softness * LogOfOnePlus(Math.Exp(-Math.Abs(t) / Softness)));

        double u = Clamp(t / Softness, Low, High);
        return u * (t - (0.5 * Softness * u));
    }

    // Dividing by what was really added to 1 keeps a small tail accurate.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double LogOfOnePlus(double tail) => 1 + tail is > 1 and var sum ? Math.Log(sum) * tail / (sum - 1) : tail;

    // Its conjugate is an entropy. A logistic knee comes without a curvature or a box.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly double LogisticGap(double y, double slope)
    {
        double u = Clamp(slope - Linear, Low, High);
        double below = u - Low;
        double above = High - u;
        double entropy = (below > 0 ? below * Math.Log(below / (High - Low)) : 0) + (above > 0 ? above * Math.Log(above / (High - Low)) : 0);
        return KneeValue(y) + (Softness * entropy) - (u * (y - Knee));
    }
}
