using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Model.Pieces;

namespace PrePdhg.Certificates.Separable;

/// <summary>
/// A <see cref="Piece"/> of one entry, in numbers: (Curvature/2)(y − Centre)² + Linear · y + Constant + an atom, on Lower ≤ y ≤ Upper.
/// The atom has slopes from Low to High. It is a smooth <see cref="Curve"/> if there is one, and otherwise a knee:
/// the largest u · (y − Knee) − Softness · u²/2 over those slopes u.
/// </summary>
internal struct ScalarFunction
{
    public double Curvature;
    public double Centre;
    public double Linear;
    public double Constant;
    public double Lower;
    public double Upper;
    public double Low;
    public double High;

    /// <summary>For a curve, its shift.</summary>
    public double Knee;

    /// <summary>For a curve, one over its largest curvature, or else over its weight. It is zero under a zero weight.</summary>
    public double Softness;

    public SmoothCurve? Curve;

    /// <summary>Its place among the entries of its curve.</summary>
    public int Index;

    public static ScalarFunction Zero => new() { Lower = double.NegativeInfinity, Upper = double.PositiveInfinity };

    public readonly bool HasKnee => Low < High;

    public readonly bool HasKink => Low < High && Softness == 0;

    /// <summary>Whether its curve is in force, so that it is nowhere a quadratic.</summary>
    public readonly bool IsSmooth => Softness > 0 && Curve is not null;

    public readonly bool HasBox => Lower > double.NegativeInfinity || Upper < double.PositiveInfinity;

    /// <summary>Whether it is linear, so that its slope is known beforehand.</summary>
    public readonly bool IsFree => Curvature == 0 && !HasKnee && !HasBox;

    /// <summary>Whether zero lies inside the slopes of its atom, so that shrinking brings any slope there.</summary>
    public readonly bool IsHeldByScaling => HasKnee && Linear + Low < 0 && Linear + High > 0;

    /// <summary>The least slope that it has anywhere.</summary>
    public readonly double LeastSlope => Curvature > 0 || Lower > double.NegativeInfinity ? double.NegativeInfinity : Linear + Low;

    public readonly double MostSlope => Curvature > 0 || Upper < double.PositiveInfinity ? double.PositiveInfinity : Linear + High;

    /// <summary>The largest second derivative of an entry without kinks, or a typical one if it has no largest.</summary>
    public readonly double MostCurvature => Curvature + (HasKnee ? 1 / Softness : 0);

    /// <summary>Unlike Math.Clamp it never throws, and takes no branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Clamp(double value, double least, double most) => double.MinNative(double.MaxNative(value, least), most);

    /// <summary>An assignment would pass the garbage collector's write barrier each time, which slows a light loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void CopyTo(out ScalarFunction copy)
    {
        Unsafe.SkipInit(out copy);
        (copy.Curvature, copy.Centre, copy.Linear, copy.Constant) = (Curvature, Centre, Linear, Constant);
        (copy.Lower, copy.Upper, copy.Low, copy.High) = (Lower, Upper, Low, High);
        (copy.Knee, copy.Softness, copy.Index) = (Knee, Softness, Index);
        if (copy.Curve != Curve) copy.Curve = Curve;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Confine(double y) => Clamp(y, Lower, Upper);

    /// <summary>For a point of the box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Value(double y) => (0.5 * Curvature * (y - Centre) * (y - Centre)) + (Linear * y) + Constant + AtomValue(y);

    /// <summary>The slope without the atom and the box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double RoundSlope(double y) => (Curvature * (y - Centre)) + Linear;

    /// <summary>The slope and the second derivative of the atom alone, away from a kink.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (double Slope, double Curvature) Bend(double y)
    {
        double t = y - Knee;
        if (Softness == 0 || !HasKnee) return (t < 0 ? Low : High, 0);
        if (Curve is null) return (Clamp(t / Softness, Low, High), t > Softness * Low && t < Softness * High ? 1 / Softness : 0);

        (_, double slope, double curvature) = Curve.At(Index, y);
        return (slope, curvature);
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

    /// <summary>The stretch around a point that is not pinned on which it is one quadratic. Not for a curve.</summary>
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
    /// It may be infinite if nothing is curved.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Minimise(double y, double adjoint, double stiffness) => IsSmooth
        ? MinimiseCurve(y, adjoint + RoundSlope(y), Curvature + stiffness)
        : MinimiseKnee(y, adjoint + RoundSlope(y), Curvature + stiffness);

    /// <summary>How far it lies at y above its tangent with a slope that it has somewhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Gap(double y, double slope)
    {
        // The slope may have been rounded past an end that no box holds.
        double least = LeastSlope > double.NegativeInfinity ? Low : LeastSlope;
        double most = MostSlope < double.PositiveInfinity ? High : MostSlope;
        double tilt = Clamp(slope - Linear, least, most);
        if (IsSmooth) return CurveGap(y, tilt);

        double p = MinimiseKnee(y, (Curvature * (y - Centre)) - tilt, Curvature);
        return ((y - p) * ((0.5 * Curvature * (y - Centre + (p - Centre))) - tilt)) + (KneeValue(y) - KneeValue(p));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly double AtomValue(double y) => IsSmooth ? Curve!.At(Index, y).Value : KneeValue(y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly double KneeValue(double y)
    {
        double t = y - Knee;
        if (Softness == 0) return t * (t < 0 ? Low : High);

        double u = Clamp(t / Softness, Low, High);
        return u * (t - (0.5 * Softness * u));
    }

    // It minimises the atom on the box, plus a parabola with this slope and curvature at y.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly double MinimiseKnee(double y, double slope, double curvature)
    {
        double u = ((curvature * (y - Knee)) - slope) / (1 + (curvature * Softness));
        if (u > Low && u < High) return Confine(Knee + (Softness * u));

        u = Clamp(u, Low, High);
        if (curvature > 0 || slope + u != 0) return Confine(y - ((slope + u) / curvature));
        double edge = Knee + (Softness * u);
        return Confine(!HasKnee ? y : u == High ? Math.Max(y, edge) : Math.Min(y, edge));
    }

    private readonly double MinimiseCurve(double y, double slope, double curvature)
    {
        if (curvature > 0) return Confine(Curve!.Prox(Index, y - (slope / curvature), 1 / curvature));

        // Slopes beyond the curve's own are taken at the ends of the box.
        if (-slope < Low) return Lower;
        return -slope > High ? Upper : Confine(Knee + Curve!.WithSlope(Index, -slope).Point);
    }

    // The terms of this gap cancel, so it is rounded up.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly double CurveGap(double y, double tilt)
    {
        double value = AtomValue(y);
        if (Curvature == 0 && tilt >= Low && tilt <= High)
        {
            (double point, double conjugate) = Curve!.WithSlope(Index, tilt);
            double tangent = tilt * (y - Knee);
            double parts = Math.Abs(value) + Math.Abs(tangent);
            if (Confine(Knee + point) == Knee + point) return value - tangent + conjugate + (SmoothCurve.Rounding * parts);
        }

        double p = MinimiseCurve(y, (Curvature * (y - Centre)) - tilt, Curvature);
        double other = AtomValue(p);
        double rest = (y - p) * ((0.5 * Curvature * (y - Centre + (p - Centre))) - tilt);
        double sizes = Math.Abs(value) + Math.Abs(other) + Math.Abs(rest) + Curve!.CancellationOf(Index);
        return rest + (value - other) + (SmoothCurve.Rounding * sizes);
    }
}
