using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace PrePdhg.Numerics.Projections.ParallelBeams;

/// <summary>The lanes of AVX2, for single precision alone: it cannot multiply or convert integers of 64 bits in one step.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct NarrowLanes<T>(Vector256<int> bits) : IWindowLanes<NarrowLanes<T>, T>
    where T : unmanaged
{
    // Takes the bit that tells the halves of a window apart to the sign.
    private const int HalfToSign = 28;

    private readonly Vector256<int> bits = bits;

    public static bool IsSupported => typeof(T) == typeof(float) && Avx2.IsSupported && Fma.IsSupported;

    public static int Count => Vector256<int>.Count;

    public static NarrowLanes<T> Indices => new(Vector256<int>.Indices);

    [MethodImpl(AggressiveInlining)]
    public static NarrowLanes<T> operator +(NarrowLanes<T> a, NarrowLanes<T> b) => new(a.bits + b.bits);

    [MethodImpl(AggressiveInlining)]
    public static NarrowLanes<T> operator -(NarrowLanes<T> a, NarrowLanes<T> b) => new(a.bits - b.bits);

    [MethodImpl(AggressiveInlining)]
    public static NarrowLanes<T> operator *(NarrowLanes<T> a, NarrowLanes<T> b) => new(a.bits * b.bits);

    [MethodImpl(AggressiveInlining)]
    public static NarrowLanes<T> operator &(NarrowLanes<T> a, NarrowLanes<T> b) => new(a.bits & b.bits);

    [MethodImpl(AggressiveInlining)]
    public static NarrowLanes<T> operator >>>(NarrowLanes<T> a, int bits) => new(a.bits >>> bits);

    [MethodImpl(AggressiveInlining)]
    public static NarrowLanes<T> Integer(long value) => new(Vector256.Create((int)value));

    [MethodImpl(AggressiveInlining)]
    public static NarrowLanes<T> Min(NarrowLanes<T> a, NarrowLanes<T> b) => new(Vector256.Min(a.bits, b.bits));

    [MethodImpl(AggressiveInlining)]
    public static NarrowLanes<T> Max(NarrowLanes<T> a, NarrowLanes<T> b) => new(Vector256.Max(a.bits, b.bits));

    [MethodImpl(AggressiveInlining)]
    public static NarrowLanes<T> Load(T* first) => new(Vector256.Load((int*)first));

    [MethodImpl(AggressiveInlining)]
    public static void Store(NarrowLanes<T> numbers, T* first) => numbers.bits.Store((int*)first);

    [MethodImpl(AggressiveInlining)]
    public static NarrowLanes<T> Pick(NarrowLanes<T> lower, NarrowLanes<T> upper, NarrowLanes<T> places)
    {
        Vector256<float> fromLower = Avx2.PermuteVar8x32(lower.bits.AsSingle(), places.bits);
        Vector256<float> fromUpper = Avx2.PermuteVar8x32(upper.bits.AsSingle(), places.bits);
        return new(Avx.BlendVariable(fromLower, fromUpper, (places.bits << HalfToSign).AsSingle()).AsInt32());
    }

    [MethodImpl(AggressiveInlining)]
    public static NarrowLanes<T> AddMultiple(NarrowLanes<T> sums, NarrowLanes<T> integers, NarrowLanes<T> numbers) =>
        new(Fma.MultiplyAdd(Vector256.ConvertToSingle(integers.bits), numbers.bits.AsSingle(), sums.bits.AsSingle()).AsInt32());
}
