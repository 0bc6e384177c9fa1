using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PrePdhg.CompilerServices;

/// <summary>For generated code: arithmetic that has a faster form than the JIT finds.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Arithmetic
{
    /// <summary>ab − c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> MultiplySubtract(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        Avx512F.IsSupported ? Avx512F.FusedMultiplySubtract(a, b, c) : (a * b) - c;

    /// <summary>ab − c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> MultiplySubtract(Vector512<float> a, Vector512<float> b, Vector512<float> c) =>
        Avx512F.IsSupported ? Avx512F.FusedMultiplySubtract(a, b, c) : (a * b) - c;

    /// <summary>ab − c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> MultiplySubtract(
        Vector<double> a, Vector<double> b, Vector<double> c) => Fma.IsSupported && Vector<byte>.Count == 32
        ? Fma.MultiplySubtract(a.AsVector256(), b.AsVector256(), c.AsVector256()).AsVector()
        : Vector.MultiplyAddEstimate(a, b, -c);

    /// <summary>ab − c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> MultiplySubtract(
        Vector<float> a, Vector<float> b, Vector<float> c) => Fma.IsSupported && Vector<byte>.Count == 32
        ? Fma.MultiplySubtract(a.AsVector256(), b.AsVector256(), c.AsVector256()).AsVector()
        : Vector.MultiplyAddEstimate(a, b, -c);

    /// <summary>1/√x for positive normal x, to a few units in the last place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> InverseSqrt(Vector512<double> x)
    {
        if (!Avx512F.IsSupported) return Vector512<double>.One / Vector512.Sqrt(x);

        // The series of (1 − e)^(−1/2) up to e³ takes the estimate's 14 bits past 52.
        Vector512<double> y = Avx512F.ReciprocalSqrt14(x), e = Avx512F.FusedMultiplyAddNegated(x * y, y, Vector512<double>.One);
        Vector512<double> series = Avx512F.FusedMultiplyAdd(
            Avx512F.FusedMultiplyAdd(e, Vector512.Create(0.3125), Vector512.Create(0.375)), e, Vector512.Create(0.5));
        return Avx512F.FusedMultiplyAdd(y * e, series, y);
    }

    /// <summary>1/√x for positive normal x, to a few units in the last place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> InverseSqrt(Vector512<float> x)
    {
        if (!Avx512F.IsSupported) return Vector512<float>.One / Vector512.Sqrt(x);
        Vector512<float> y = Avx512F.ReciprocalSqrt14(x), e = Avx512F.FusedMultiplyAddNegated(x * y, y, Vector512<float>.One);
        return Avx512F.FusedMultiplyAdd(y * Vector512.Create(0.5f), e, y);
    }
}
