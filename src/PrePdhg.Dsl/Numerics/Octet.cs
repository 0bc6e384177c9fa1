using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace PrePdhg.Numerics;

/// <summary>Eight neighbouring numbers. Single precision needs only the lower vector.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Octet<T>(Vector256<T> lower, Vector256<T> upper)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector256<T> lower = lower;
    private readonly Vector256<T> upper = upper;

    [MethodImpl(AggressiveInlining)]
    public static Octet<T> operator +(Octet<T> a, Octet<T> b) =>
        new(a.lower + b.lower, typeof(T) == typeof(float) ? default : a.upper + b.upper);

    [MethodImpl(AggressiveInlining)]
    public static Octet<T> Load(T* first) => new(Vector256.Load(first), typeof(T) == typeof(float) ? default : Vector256.Load(first + 4));

    [MethodImpl(AggressiveInlining)]
    public void Store(T* first)
    {
        lower.Store(first);
        if (typeof(T) == typeof(double)) upper.Store(first + 4);
    }

    [MethodImpl(AggressiveInlining)]
    public T Dot(Octet<T> other) =>
        Vector256.Sum(typeof(T) == typeof(float) ? lower * other.lower : (lower * other.lower) + (upper * other.upper));

    /// <summary>This plus <paramref name="weight"/> times the other.</summary>
    [MethodImpl(AggressiveInlining)]
    public Octet<T> Plus(double weight, Octet<T> other)
    {
        if (typeof(T) == typeof(float))
        {
            return new(
                Vector256.MultiplyAddEstimate(other.lower.AsSingle(), Vector256.Create((float)weight), lower.AsSingle()).As<float, T>(),
                default);
        }

        Vector256<double> weights = Vector256.Create(weight);
        return new(
            Vector256.MultiplyAddEstimate(other.lower.AsDouble(), weights, lower.AsDouble()).As<double, T>(),
            Vector256.MultiplyAddEstimate(other.upper.AsDouble(), weights, upper.AsDouble()).As<double, T>());
    }
}
