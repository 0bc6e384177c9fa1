using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.CompilerServices;

/// <summary>For generated code that serves both precisions: what vectors of the usual width have only for a named one.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class GenericArithmetic
{
    /// <summary>The unit roundoff.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Epsilon<T>() => typeof(T) == typeof(float) ? Limits.SingleEpsilon : Limits.DoubleEpsilon;

    /// <summary>A small normal number, to keep divisors off zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Tiny<T>() => typeof(T) == typeof(float) ? Limits.SingleTiny : Limits.DoubleTiny;

    /// <summary>A number, rounded, in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Create<T>(double number) => typeof(T) == typeof(float)
        ? Vector.Create((float)number).As<float, T>()
        : Vector.Create(number).As<double, T>();

    /// <summary>The number in one lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Lane<T>(Vector<T> x, int lane) => typeof(T) == typeof(float)
        ? x.As<T, float>()[lane]
        : x.As<T, double>()[lane];

    /// <summary>Lanes of double precision with the same sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Widen<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Vector.WidenLower(x.As<T, float>()) + Vector.WidenUpper(x.As<T, float>())
        : x.As<T, double>();

    /// <summary>ab + c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> MultiplyAdd<T>(Vector<T> a, Vector<T> b, Vector<T> c) => typeof(T) == typeof(float)
        ? Vector.MultiplyAddEstimate(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>()
        : Vector.MultiplyAddEstimate(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>();

    /// <summary>ab − c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> MultiplySubtract<T>(Vector<T> a, Vector<T> b, Vector<T> c) => typeof(T) == typeof(float)
        ? Arithmetic.MultiplySubtract(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>()
        : Arithmetic.MultiplySubtract(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>();

    /// <summary>The natural logarithm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Log<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Vector.Log(x.As<T, float>()).As<float, T>()
        : Vector.Log(x.As<T, double>()).As<double, T>();
}
