using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Saddles;

/// <summary>
/// The algebra of a second-order cone, on some entries of longer vectors. The first is the head, and J negates all others.
/// A boost is the symmetric W with WJW = J that takes (1, 0, …) to a given w with wᵀJw = 1.
/// </summary>
internal static class Lorentz
{
    /// <summary>The inner product without the heads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double DotOfRests(int[] cone, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        foreach (int i in cone.AsSpan(1)) sum += a[i] * b[i];
        return sum;
    }

    public static double Dot(int[] cone, ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        (a[cone[0]] * b[cone[0]]) + DotOfRests(cone, a, b);

    public static double LengthOfRest(int[] cone, ReadOnlySpan<double> v) => Math.Sqrt(DotOfRests(cone, v, v));

    /// <summary>vᵀJv, which is positive inside the cone.</summary>
    public static double Determinant(int[] cone, ReadOnlySpan<double> v)
    {
        double rest = LengthOfRest(cone, v);
        return (v[cone[0]] - rest) * (v[cone[0]] + rest);
    }

    /// <summary>Multiplies v by W, or for a sign of −1 by its inverse.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Boost(int[] cone, ReadOnlySpan<double> w, int sign, Span<double> v)
    {
        int head = cone[0];
        double along = sign * DotOfRests(cone, w, v);
        double gain = sign * (v[head] + (along / (1 + w[head])));
        v[head] = (w[head] * v[head]) + along;
        foreach (int i in cone.AsSpan(1)) v[i] += gain * w[i];
    }

    /// <summary>The same for W² = 2wwᵀ − J.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void BoostTwice(int[] cone, ReadOnlySpan<double> w, int sign, Span<double> v)
    {
        int head = cone[0];
        double along = 2 * ((w[head] * v[head]) + (sign * DotOfRests(cone, w, v)));
        v[head] = (along * w[head]) - v[head];
        foreach (int i in cone.AsSpan(1)) v[i] += sign * along * w[i];
    }

    /// <summary>One over the share of a step at which a point inside the cone reaches its edge; not positive if it never does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Haste(int[] cone, ReadOnlySpan<double> point, ReadOnlySpan<double> step)
    {
        // Boosted so that the point lies on the axis, the step leaves as fast as its rest outgrows its head.
        int head = cone[0];
        double size = Math.Sqrt(Determinant(cone, point));
        double rise = ((point[head] * step[head]) - DotOfRests(cone, point, step)) / size;
        double gain = (rise + step[head]) / (point[head] + size);
        double squares = 0;
        foreach (int i in cone.AsSpan(1)) squares += (step[i] - (gain * point[i])) * (step[i] - (gain * point[i]));
        return (Math.Sqrt(squares) - rise) / size;
    }
}
