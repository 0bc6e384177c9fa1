using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace PrePdhg.Numerics.Spectral.Packs;

/// <summary>The instructions behind <see cref="IInterleaver{TVector}"/> for 128 and 256 bits, which have no portable spelling.</summary>
internal static class Interleaving
{
    /// <summary>Whether these methods cover <see cref="Vector{T}"/> on this machine.</summary>
    public static bool IsSupported => Vector<byte>.Count switch
    {
        16 => Sse2.IsSupported || AdvSimd.Arm64.IsSupported,
        32 => Avx.IsSupported,
        _ => false,
    };

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> Lower<T>(Vector128<T> a, Vector128<T> b) => typeof(T) == typeof(double)
        ? (Sse2.IsSupported ? Sse2.UnpackLow(a.AsDouble(), b.AsDouble()) : AdvSimd.Arm64.ZipLow(a.AsDouble(), b.AsDouble())).As<double, T>()
        : (Sse.IsSupported ? Sse.UnpackLow(a.AsSingle(), b.AsSingle()) : AdvSimd.Arm64.ZipLow(a.AsSingle(), b.AsSingle())).As<float, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> Upper<T>(Vector128<T> a, Vector128<T> b) => typeof(T) == typeof(double)
        ? (Sse2.IsSupported
            ? Sse2.UnpackHigh(a.AsDouble(), b.AsDouble())
            : AdvSimd.Arm64.ZipHigh(a.AsDouble(), b.AsDouble())).As<double, T>()
        : (Sse.IsSupported ? Sse.UnpackHigh(a.AsSingle(), b.AsSingle()) : AdvSimd.Arm64.ZipHigh(a.AsSingle(), b.AsSingle())).As<float, T>();

    // AVX unpacks within each half of a vector, so the halves are sorted afterwards.
    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> Lower<T>(Vector256<T> a, Vector256<T> b) => typeof(T) == typeof(double)
        ? Avx.Permute2x128(Avx.UnpackLow(a.AsDouble(), b.AsDouble()), Avx.UnpackHigh(a.AsDouble(), b.AsDouble()), 0x20).As<double, T>()
        : Avx.Permute2x128(Avx.UnpackLow(a.AsSingle(), b.AsSingle()), Avx.UnpackHigh(a.AsSingle(), b.AsSingle()), 0x20).As<float, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector256<T> Upper<T>(Vector256<T> a, Vector256<T> b) => typeof(T) == typeof(double)
        ? Avx.Permute2x128(Avx.UnpackLow(a.AsDouble(), b.AsDouble()), Avx.UnpackHigh(a.AsDouble(), b.AsDouble()), 0x31).As<double, T>()
        : Avx.Permute2x128(Avx.UnpackLow(a.AsSingle(), b.AsSingle()), Avx.UnpackHigh(a.AsSingle(), b.AsSingle()), 0x31).As<float, T>();
}
