using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace PrePdhg.Numerics.Spectral.Packs;

/// <summary>A pack of two AVX-512 vectors.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct WidePack<T>(Vector512<T> real, Vector512<T> imaginary) : IPack<WidePack<T>, T>, IInterleaver<Vector512<T>>
    where T : unmanaged
{
    private readonly Vector512<T> real = real, imaginary = imaginary;

    public static int Width => Vector512<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static WidePack<T> operator +(WidePack<T> a, WidePack<T> b) => new(a.real + b.real, a.imaginary + b.imaginary);

    [MethodImpl(AggressiveInlining)]
    public static WidePack<T> operator -(WidePack<T> a, WidePack<T> b) => new(a.real - b.real, a.imaginary - b.imaginary);

    [MethodImpl(AggressiveInlining)]
    public static WidePack<T> operator *(WidePack<T> a, T factor) => new(a.real * factor, a.imaginary * factor);

    [MethodImpl(AggressiveInlining)]
    public static WidePack<T> PlusI(WidePack<T> a, WidePack<T> b) => new(a.real - b.imaginary, a.imaginary + b.real);

    [MethodImpl(AggressiveInlining)]
    public static WidePack<T> MinusI(WidePack<T> a, WidePack<T> b) => new(a.real + b.imaginary, a.imaginary - b.real);

    [MethodImpl(AggressiveInlining)]
    public static WidePack<T> Conjugate(WidePack<T> a) => new(a.real, -a.imaginary);

    [MethodImpl(AggressiveInlining)]
    public static WidePack<T> MultiplyAdd(WidePack<T> a, T factor, WidePack<T> addend)
    {
        Vector512<T> factors = Vector512.Create(factor);
        return new(Fused(a.real, factors, addend.real), Fused(a.imaginary, factors, addend.imaginary));
    }

    [MethodImpl(AggressiveInlining)]
    public static WidePack<T> Rotate(WidePack<T> a, T re, T im)
    {
        Vector512<T> cosine = Vector512.Create(re), sine = Vector512.Create(im);
        return new(Fused(a.real, cosine, -(a.imaginary * sine)), Fused(a.imaginary, cosine, a.real * sine));
    }

    [MethodImpl(AggressiveInlining)]
    public static WidePack<T> Scale(WidePack<T> a, T* realFactors, T* imaginaryFactors) =>
        new(a.real * Vector512.Load(realFactors), a.imaginary * Vector512.Load(imaginaryFactors));

    [MethodImpl(AggressiveInlining)]
    public static void Transpose(TileRows<T> source, TileRows<T> target) =>
        Transposer<T, Vector512<T>, WidePack<T>>.Transpose(source, target);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Lower(Vector512<T> a, Vector512<T> b) => typeof(T) == typeof(double)
        ? Avx512F.PermuteVar8x64x2(a.AsDouble(), Vector512.Create(0L, 8, 1, 9, 2, 10, 3, 11), b.AsDouble()).As<double, T>()
        : Avx512F.PermuteVar16x32x2(
            a.AsSingle(), Vector512.Create(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23), b.AsSingle()).As<float, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Upper(Vector512<T> a, Vector512<T> b) => typeof(T) == typeof(double)
        ? Avx512F.PermuteVar8x64x2(a.AsDouble(), Vector512.Create(4L, 12, 5, 13, 6, 14, 7, 15), b.AsDouble()).As<double, T>()
        : Avx512F.PermuteVar16x32x2(
            a.AsSingle(), Vector512.Create(8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31), b.AsSingle()).As<float, T>();

    [MethodImpl(AggressiveInlining)]
    private static Vector512<T> Fused(Vector512<T> a, Vector512<T> b, Vector512<T> c) => typeof(T) == typeof(double)
        ? Vector512.MultiplyAddEstimate(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>()
        : Vector512.MultiplyAddEstimate(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>();
}
