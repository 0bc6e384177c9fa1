using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace PrePdhg.Numerics.Spectral.Packs;

/// <summary>A single complex number, for lines too few to fill a vector and machines without vectors.</summary>
internal readonly unsafe struct ScalarPack<T>(T real, T imaginary) : IPack<ScalarPack<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T real = real, imaginary = imaginary;

    public static int Width => 1;

    [MethodImpl(AggressiveInlining)]
    public static ScalarPack<T> operator +(ScalarPack<T> a, ScalarPack<T> b) => new(a.real + b.real, a.imaginary + b.imaginary);

    [MethodImpl(AggressiveInlining)]
    public static ScalarPack<T> operator -(ScalarPack<T> a, ScalarPack<T> b) => new(a.real - b.real, a.imaginary - b.imaginary);

    [MethodImpl(AggressiveInlining)]
    public static ScalarPack<T> operator *(ScalarPack<T> a, T factor) => new(a.real * factor, a.imaginary * factor);

    [MethodImpl(AggressiveInlining)]
    public static ScalarPack<T> PlusI(ScalarPack<T> a, ScalarPack<T> b) => new(a.real - b.imaginary, a.imaginary + b.real);

    [MethodImpl(AggressiveInlining)]
    public static ScalarPack<T> MinusI(ScalarPack<T> a, ScalarPack<T> b) => new(a.real + b.imaginary, a.imaginary - b.real);

    [MethodImpl(AggressiveInlining)]
    public static ScalarPack<T> Conjugate(ScalarPack<T> a) => new(a.real, -a.imaginary);

    [MethodImpl(AggressiveInlining)]
    public static ScalarPack<T> MultiplyAdd(ScalarPack<T> a, T factor, ScalarPack<T> addend) =>
        new(a.real * factor + addend.real, a.imaginary * factor + addend.imaginary);

    [MethodImpl(AggressiveInlining)]
    public static ScalarPack<T> Rotate(ScalarPack<T> a, T re, T im) =>
        new(a.real * re - a.imaginary * im, a.imaginary * re + a.real * im);

    [MethodImpl(AggressiveInlining)]
    public static ScalarPack<T> Scale(ScalarPack<T> a, T* realFactors, T* imaginaryFactors) =>
        new(a.real * *realFactors, a.imaginary * *imaginaryFactors);

    [MethodImpl(AggressiveInlining)]
    public static void Transpose(TileRows<T> source, TileRows<T> target) => *target[0] = *source[0];
}
