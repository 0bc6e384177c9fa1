using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace PrePdhg.Numerics.Projections;

/// <summary>Sixteen neighbouring numbers. Single precision needs only the lower vector.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct OctetPair<T>(Vector512<T> lower, Vector512<T> upper)
    where T : unmanaged
{
    private readonly Vector512<T> lower = lower;
    private readonly Vector512<T> upper = upper;

    [MethodImpl(AggressiveInlining)]
    public static OctetPair<T> Load(T* first) =>
        new(Vector512.Load(first), typeof(T) == typeof(float) ? default : Vector512.Load(first + Vector512<T>.Count));

    [MethodImpl(AggressiveInlining)]
    public void Store(T* first)
    {
        lower.Store(first);
        if (typeof(T) == typeof(double)) upper.Store(first + Vector512<T>.Count);
    }

    /// <summary>This plus <paramref name="weight"/> times the other.</summary>
    [MethodImpl(AggressiveInlining)]
    public OctetPair<T> Plus(T weight, OctetPair<T> other)
    {
        Vector512<T> weights = Vector512.Create(weight);
        return new(Fused(other.lower, weights, lower), typeof(T) == typeof(float) ? default : Fused(other.upper, weights, upper));
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector512<T> Fused(Vector512<T> a, Vector512<T> b, Vector512<T> c) => typeof(T) == typeof(double)
        ? Vector512.MultiplyAddEstimate(a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, T>()
        : Vector512.MultiplyAddEstimate(a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, T>();
}
