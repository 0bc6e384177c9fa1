using System.Runtime.CompilerServices;

namespace PrePdhg.Certificates.Separable;

/// <summary>The calculus of entries. A rule gives none where the result is no <see cref="ScalarFunction"/>.</summary>
internal static class ScalarRules
{
    /// <summary>x ↦ entry(gain · x).</summary>
    public static ScalarFunction? Through(in ScalarFunction entry, double gain)
    {
        if (gain == 0) return ScalarFunction.Zero with { Constant = entry.Confine(0) == 0 ? entry.Value(0) : double.PositiveInfinity };
        if (entry.IsSmooth && gain != 1) return null;
        return entry with
        {
            Curvature = gain * gain * entry.Curvature,
            Centre = entry.Centre / gain,
            Linear = gain * entry.Linear,
            Lower = (gain > 0 ? entry.Lower : entry.Upper) / gain,
            Upper = (gain > 0 ? entry.Upper : entry.Lower) / gain,
            Knee = entry.Knee / gain,
            Low = gain * (gain > 0 ? entry.Low : entry.High),
            High = gain * (gain > 0 ? entry.High : entry.Low),
            Softness = entry.Softness / (gain * gain),
        };
    }

    public static ScalarFunction? Sum(in ScalarFunction a, in ScalarFunction b)
    {
        if (a.HasKnee && b.HasKnee) return null;

        double curvature = a.Curvature + b.Curvature;
        double share = curvature > 0 ? b.Curvature / curvature : 0;
        double apart = b.Centre - a.Centre;
        ScalarFunction sum = (a.HasKnee ? a : b) with
        {
            Curvature = curvature,
            Centre = share == 1 ? b.Centre : a.Centre + (share * apart),
            Linear = a.Linear + b.Linear,
            Constant = a.Constant + b.Constant + (0.5 * a.Curvature * share * apart * apart),
            Lower = Math.Max(a.Lower, b.Lower),
            Upper = Math.Min(a.Upper, b.Upper),
        };
        return sum.Lower <= sum.Upper && double.IsFinite(sum.Constant) ? sum : null;
    }

    /// <summary>A knee and a curved box are each other's conjugates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryConjugate(in ScalarFunction entry, out ScalarFunction conjugate)
    {
        conjugate = ScalarFunction.Zero;
        if (entry.HasKnee || entry.IsFree)
        {
            conjugate.Curvature = entry.Softness;
            conjugate.Centre = entry.Linear;
            conjugate.Linear = entry.Knee;
            conjugate.Constant = -entry.Constant - (entry.Linear * entry.Knee);
            conjugate.Lower = entry.Linear + entry.Low;
            conjugate.Upper = entry.Linear + entry.High;
            return entry.Curvature == 0 && !entry.HasBox && !entry.IsSmooth;
        }

        // The knee is that of y − centre, so that a large centre does not cancel.
        double centre = entry.Curvature > 0 ? entry.Centre : entry.Confine(0);
        conjugate.Knee = entry.Linear;
        conjugate.Low = entry.Lower - centre;
        conjugate.High = entry.Upper - centre;
        conjugate.Softness = entry.Curvature;
        conjugate.Linear = centre;
        conjugate.Constant = -entry.Constant - (entry.Linear * centre);
        if (entry.Curvature > 0) return true;

        if (double.IsInfinity(conjugate.Low)) (conjugate.Lower, conjugate.Low) = (entry.Linear, conjugate.High);
        if (double.IsInfinity(conjugate.High)) (conjugate.Upper, conjugate.High) = (entry.Linear, conjugate.Low);
        return true;
    }
}
