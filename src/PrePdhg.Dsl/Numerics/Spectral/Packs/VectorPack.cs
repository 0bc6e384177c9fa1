using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace PrePdhg.Numerics.Spectral.Packs;

/// <summary>A pack of two vectors of 128 or 256 bits.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct VectorPack<T>(Vector<T> real, Vector<T> imaginary) : IPack<VectorPack<T>, T>, IInterleaver<Vector<T>>
    where T : unmanaged
{
    private readonly Vector<T> real = real, imaginary = imaginary;

    public static int Width => Vector<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static VectorPack<T> operator +(VectorPack<T> a, VectorPack<T> b) => new(a.real + b.real, a.imaginary + b.imaginary);

    [MethodImpl(AggressiveInlining)]
    public static VectorPack<T> operator -(VectorPack<T> a, VectorPack<T> b) => new(a.real - b.real, a.imaginary - b.imaginary);

    [MethodImpl(AggressiveInlining)]
    public static VectorPack<T> operator *(VectorPack<T> a, T factor) => new(a.real * factor, a.imaginary * factor);

    [MethodImpl(AggressiveInlining)]
    public static VectorPack<T> PlusI(VectorPack<T> a, VectorPack<T> b) => new(a.real - b.imaginary, a.imaginary + b.real);

    [MethodImpl(AggressiveInlining)]
    public static VectorPack<T> MinusI(VectorPack<T> a, VectorPack<T> b) => new(a.real + b.imaginary, a.imaginary - b.real);

    [MethodImpl(AggressiveInlining)]
    public static VectorPack<T> Conjugate(VectorPack<T> a) => new(a.real, -a.imaginary);

    [MethodImpl(AggressiveInlining)]
    public static VectorPack<T> MultiplyAdd(VectorPack<T> a, T factor, VectorPack<T> addend)
    {
        Vector<T> factors = Vector.Create(factor);
        return new(Fused(a.real, factors, addend.real), Fused(a.imaginary, factors, addend.imaginary));
    }

    [MethodImpl(AggressiveInlining)]
    public static VectorPack<T> Rotate(VectorPack<T> a, T re, T im)
    {
        Vector<T> cosine = Vector.Create(re), sine = Vector.Create(im);
        return new(Fused(a.real, cosine, -(a.imaginary * sine)), Fused(a.imaginary, cosine, a.real * sine));
    }

    [MethodImpl(AggressiveInlining)]
    public static VectorPack<T> Scale(VectorPack<T> a, T* realFactors, T* imaginaryFactors) =>
        new(a.real * Vector.Load(realFactors), a.imaginary * Vector.Load(imaginaryFactors));

    [MethodImpl(AggressiveInlining)]
    public static void Transpose(TileRows<T> source, TileRows<T> target) =>
        Transposer<T, Vector<T>, VectorPack<T>>.Transpose(source, target);

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Lower(Vector<T> a, Vector<T> b) => Vector<byte>.Count == 32
        ? Interleaving.Lower(a.AsVector256(), b.AsVector256()).AsVector()
        : Interleaving.Lower(a.AsVector128(), b.AsVector128()).AsVector();

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Upper(Vector<T> a, Vector<T> b) => Vector<byte>.Count == 32
        ? Interleaving.Upper(a.AsVector256(), b.AsVector256()).AsVector()
        : Interleaving.Upper(a.AsVector128(), b.AsVector128()).AsVector();

    [MethodImpl(AggressiveInlining)]
    private static Vector<T> Fused(Vector<T> a, Vector<T> b, Vector<T> c) => typeof(T) == typeof(double)
        ? Vector.MultiplyAddEstimate(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>()
        : Vector.MultiplyAddEstimate(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>();
}
