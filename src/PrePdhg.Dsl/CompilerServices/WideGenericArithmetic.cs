using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PrePdhg.CompilerServices;

/// <summary>For generated code that serves both precisions: what 512-bit vectors have only for a named one.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class WideGenericArithmetic
{
    /// <summary>The unit roundoff.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Epsilon<T>() => GenericArithmetic.Epsilon<T>();

    /// <summary>A small normal number, to keep divisors off zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Tiny<T>() => GenericArithmetic.Tiny<T>();

    /// <summary>A number, rounded, in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<T> Create<T>(double number) => typeof(T) == typeof(float)
        ? Vector512.Create((float)number).As<float, T>()
        : Vector512.Create(number).As<double, T>();

    /// <summary>The number in one lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Lane<T>(Vector512<T> x, int lane) => typeof(T) == typeof(float)
        ? x.As<T, float>()[lane]
        : x.As<T, double>()[lane];

    /// <summary>Lanes of double precision with the same sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Widen<T>(Vector512<T> x) => typeof(T) == typeof(float)
        ? Vector512.WidenLower(x.As<T, float>()) + Vector512.WidenUpper(x.As<T, float>())
        : x.As<T, double>();

    /// <summary>ab + c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<T> MultiplyAdd<T>(Vector512<T> a, Vector512<T> b, Vector512<T> c) => typeof(T) == typeof(float)
        ? Vector512.MultiplyAddEstimate(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>()
        : Vector512.MultiplyAddEstimate(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>();

    /// <summary>ab − c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<T> MultiplySubtract<T>(Vector512<T> a, Vector512<T> b, Vector512<T> c) => typeof(T) == typeof(float)
        ? Arithmetic.MultiplySubtract(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>()
        : Arithmetic.MultiplySubtract(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>();

    /// <summary>The natural logarithm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<T> Log<T>(Vector512<T> x) => typeof(T) == typeof(float)
        ? Vector512.Log(x.As<T, float>()).As<float, T>()
        : Vector512.Log(x.As<T, double>()).As<double, T>();

    /// <summary>1/√x for positive normal x, to a few units in the last place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<T> InverseSqrt<T>(Vector512<T> x) => typeof(T) == typeof(float)
        ? Arithmetic.InverseSqrt(x.As<T, float>()).As<float, T>()
        : Arithmetic.InverseSqrt(x.As<T, double>()).As<double, T>();
}
