using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PrePdhg.Numerics.Matrices;

/// <summary>One number for each row of a <see cref="Slice"/>: two 128-bit vectors of doubles, or one of floats.</summary>
internal readonly unsafe struct Quad<T>(Vector128<T> low, Vector128<T> high)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector128<T> low = low, high = high;

    private static bool IsSplit => typeof(T) == typeof(double);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad<T> operator +(Quad<T> left, Quad<T> right) => new(left.low + right.low, IsSplit ? left.high + right.high : default);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad<T> operator *(Quad<T> left, T* right) =>
        new(left.low * Vector128.Load(right), IsSplit ? left.high * Vector128.Load(right + 2) : default);

    /// <summary>Loads item by item, which beats the gather instructions on most processors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad<T> Gather(T* source, ushort* offsets) => IsSplit
        ? new(Pair((double*)source, offsets[0], offsets[1]), Pair((double*)source, offsets[2], offsets[3]))
        : new(Four((float*)source, offsets), default);

    /// <summary>Adds item by item, so that indices may repeat.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(T* target, nint a, nint b, nint c, nint d)
    {
        target[a] = low[0] + target[a];
        target[b] = low[1] + target[b];
        target[c] = (IsSplit ? high[0] : low[2]) + target[c];
        target[d] = (IsSplit ? high[1] : low[3]) + target[d];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<T> Pair(double* source, nuint first, nuint second) =>
        (Sse2.IsSupported
            ? Sse2.LoadHigh(Sse2.LoadScalarVector128(source + first), source + second)
            : Vector128.Create(source[first], source[second])).As<double, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<T> Four(float* source, ushort* offsets) =>
        Vector128.Create(source[offsets[0]], source[offsets[1]], source[offsets[2]], source[offsets[3]]).As<float, T>();
}
