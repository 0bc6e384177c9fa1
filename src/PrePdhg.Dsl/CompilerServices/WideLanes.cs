using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Simd = System.Runtime.Intrinsics.Vector512;

namespace PrePdhg.CompilerServices;

/// <summary>For generated code: hands a 512-bit vector to a pointwise function.</summary>
/// <typeparam name="T">The precision.</typeparam>
/// <param name="vector">The numbers.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
[SuppressMessage("Design", "CA1000", Justification = "The static members implement an interface.")]
public readonly struct WideLanes<T>(Vector512<T> vector) : ILanes<WideLanes<T>>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The numbers.</summary>
    public Vector512<T> Vector { get; } = vector;

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator WideLanes<T>(double number) => new(Simd.Create(T.CreateTruncating(number)));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> operator +(WideLanes<T> left, WideLanes<T> right) => new(left.Vector + right.Vector);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> operator -(WideLanes<T> left, WideLanes<T> right) => new(left.Vector - right.Vector);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> operator *(WideLanes<T> left, WideLanes<T> right) => new(left.Vector * right.Vector);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> operator /(WideLanes<T> left, WideLanes<T> right) => new(left.Vector / right.Vector);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> operator -(WideLanes<T> value) => new(-value.Vector);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> Min(WideLanes<T> left, WideLanes<T> right) => new(Simd.MinNative(left.Vector, right.Vector));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> Max(WideLanes<T> left, WideLanes<T> right) => new(Simd.MaxNative(left.Vector, right.Vector));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> Abs(WideLanes<T> value) => new(Simd.Abs(value.Vector));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> Sqrt(WideLanes<T> value) => new(Simd.Sqrt(value.Vector));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> Exp(WideLanes<T> value) => new(
        typeof(T) == typeof(float)
            ? Simd.Exp(value.Vector.As<T, float>()).As<float, T>()
            : ExpByLane(value.Vector.As<T, double>()).As<double, T>());

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> Log(WideLanes<T> value) => new(
        typeof(T) == typeof(float)
            ? Simd.Log(value.Vector.As<T, float>()).As<float, T>()
            : Simd.Log(value.Vector.As<T, double>()).As<double, T>());

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> IfLess(WideLanes<T> left, WideLanes<T> right, WideLanes<T> whenLess, WideLanes<T> otherwise) => new(
        Simd.ConditionalSelect(Simd.LessThan(left.Vector, right.Vector), whenLess.Vector, otherwise.Vector));

    // The runtime rounds every lane differently once one is out of range, and lanes in the padding may hold anything.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> ExpByLane(Vector512<double> x) =>
        Simd.LessThanOrEqualAll(Simd.Abs(x), Simd.Create(700.0)) ? Simd.Exp(x) : ExpOfExtremes(x);

    private static Vector512<double> ExpOfExtremes(Vector512<double> x)
    {
        static Vector512<double> Within(Vector512<double> value, double limit) =>
            Simd.MinNumber(Simd.MaxNumber(value, Simd.Create(-limit)), Simd.Create(limit));
        Vector512<double> near = Within(x, 700);
        return Simd.ConditionalSelect(Simd.IsNaN(x), x, Simd.Exp(near) * Simd.Exp(Within(x - near, 100)));
    }
}
