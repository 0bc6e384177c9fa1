using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace PrePdhg.Numerics.Projections.ParallelBeams;

/// <summary>The lanes of AVX-512.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct WideLanes<T>(Vector512<T> bits) : IWindowLanes<WideLanes<T>, T>
    where T : unmanaged
{
    private readonly Vector512<T> bits = bits;

    public static bool IsSupported => Vector512.IsHardwareAccelerated && Avx512DQ.IsSupported;

    public static int Count => Vector512<T>.Count;

    public static WideLanes<T> Indices
    {
        [MethodImpl(AggressiveInlining)]
        get => typeof(T) == typeof(float) ? Of(Vector512<int>.Indices) : Of(Vector512<long>.Indices);
    }

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> operator +(WideLanes<T> a, WideLanes<T> b) =>
        typeof(T) == typeof(float) ? Of(a.bits.AsInt32() + b.bits.AsInt32()) : Of(a.bits.AsInt64() + b.bits.AsInt64());

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> operator -(WideLanes<T> a, WideLanes<T> b) =>
        typeof(T) == typeof(float) ? Of(a.bits.AsInt32() - b.bits.AsInt32()) : Of(a.bits.AsInt64() - b.bits.AsInt64());

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> operator *(WideLanes<T> a, WideLanes<T> b) =>
        typeof(T) == typeof(float) ? Of(a.bits.AsInt32() * b.bits.AsInt32()) : Of(a.bits.AsInt64() * b.bits.AsInt64());

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> operator &(WideLanes<T> a, WideLanes<T> b) => new(a.bits & b.bits);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> operator >>>(WideLanes<T> a, int bits) =>
        typeof(T) == typeof(float) ? Of(a.bits.AsInt32() >>> bits) : Of(a.bits.AsInt64() >>> bits);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> Integer(long value) =>
        typeof(T) == typeof(float) ? Of(Vector512.Create((int)value)) : Of(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> Min(WideLanes<T> a, WideLanes<T> b) => typeof(T) == typeof(float)
        ? Of(Vector512.Min(a.bits.AsInt32(), b.bits.AsInt32()))
        : Of(Vector512.Min(a.bits.AsInt64(), b.bits.AsInt64()));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> Max(WideLanes<T> a, WideLanes<T> b) => typeof(T) == typeof(float)
        ? Of(Vector512.Max(a.bits.AsInt32(), b.bits.AsInt32()))
        : Of(Vector512.Max(a.bits.AsInt64(), b.bits.AsInt64()));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> Load(T* first) => new(Vector512.Load(first));

    [MethodImpl(AggressiveInlining)]
    public static void Store(WideLanes<T> numbers, T* first) => numbers.bits.Store(first);

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> Pick(WideLanes<T> lower, WideLanes<T> upper, WideLanes<T> places) => typeof(T) == typeof(float)
        ? Of(Avx512F.PermuteVar16x32x2(lower.bits.AsSingle(), places.bits.AsInt32(), upper.bits.AsSingle()))
        : Of(Avx512F.PermuteVar8x64x2(lower.bits.AsDouble(), places.bits.AsInt64(), upper.bits.AsDouble()));

    [MethodImpl(AggressiveInlining)]
    public static WideLanes<T> AddMultiple(WideLanes<T> sums, WideLanes<T> integers, WideLanes<T> numbers) => typeof(T) == typeof(float)
        ? Of(Avx512F.FusedMultiplyAdd(Vector512.ConvertToSingle(integers.bits.AsInt32()), numbers.bits.AsSingle(), sums.bits.AsSingle()))
        : Of(Avx512F.FusedMultiplyAdd(Vector512.ConvertToDouble(integers.bits.AsInt64()), numbers.bits.AsDouble(), sums.bits.AsDouble()));

    [MethodImpl(AggressiveInlining)]
    private static WideLanes<T> Of<TLane>(Vector512<TLane> lanes) => new(lanes.As<TLane, T>());
}
