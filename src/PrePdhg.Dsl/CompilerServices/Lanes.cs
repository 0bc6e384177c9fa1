using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using Simd = System.Numerics.Vector;

namespace PrePdhg.CompilerServices;

/// <summary>For generated code: hands a vector of the platform's usual width to a pointwise function.</summary>
/// <typeparam name="T">The precision.</typeparam>
/// <param name="vector">The numbers.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
[SuppressMessage("Design", "CA1000", Justification = "The static members implement an interface.")]
public readonly struct Lanes<T>(Vector<T> vector) : ILanes<Lanes<T>>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The numbers.</summary>
    public Vector<T> Vector { get; } = vector;

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Lanes<T>(double number) => new(Simd.Create(T.CreateTruncating(number)));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> operator +(Lanes<T> left, Lanes<T> right) => new(left.Vector + right.Vector);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> operator -(Lanes<T> left, Lanes<T> right) => new(left.Vector - right.Vector);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> operator *(Lanes<T> left, Lanes<T> right) => new(left.Vector * right.Vector);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> operator /(Lanes<T> left, Lanes<T> right) => new(left.Vector / right.Vector);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> operator -(Lanes<T> value) => new(-value.Vector);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> Min(Lanes<T> left, Lanes<T> right) => new(Simd.MinNative(left.Vector, right.Vector));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> Max(Lanes<T> left, Lanes<T> right) => new(Simd.MaxNative(left.Vector, right.Vector));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> Abs(Lanes<T> value) => new(Simd.Abs(value.Vector));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> Sqrt(Lanes<T> value) => new(Simd.SquareRoot(value.Vector));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> Exp(Lanes<T> value) => new(
        typeof(T) == typeof(float)
            ? Simd.Exp(value.Vector.As<T, float>()).As<float, T>()
            : ExpByLane(value.Vector.As<T, double>()).As<double, T>());

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> Log(Lanes<T> value) => new(
        typeof(T) == typeof(float)
            ? Simd.Log(value.Vector.As<T, float>()).As<float, T>()
            : Simd.Log(value.Vector.As<T, double>()).As<double, T>());

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes<T> IfLess(Lanes<T> left, Lanes<T> right, Lanes<T> whenLess, Lanes<T> otherwise) => new(
        Simd.ConditionalSelect(Simd.LessThan(left.Vector, right.Vector), whenLess.Vector, otherwise.Vector));

    // The runtime rounds every lane differently once one is out of range, and lanes in the padding may hold anything.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> ExpByLane(Vector<double> x) =>
        Simd.LessThanOrEqualAll(Simd.Abs(x), Simd.Create(700.0)) ? Simd.Exp(x) : ExpOfExtremes(x);

    private static Vector<double> ExpOfExtremes(Vector<double> x)
    {
        static Vector<double> Within(Vector<double> value, double limit) =>
            Simd.MinNumber(Simd.MaxNumber(value, Simd.Create(-limit)), Simd.Create(limit));
        Vector<double> near = Within(x, 700);
        return Simd.ConditionalSelect(Simd.IsNaN(x), x, Simd.Exp(near) * Simd.Exp(Within(x - near, 100)));
    }
}
