using System.Numerics;
using System.Runtime.CompilerServices;

namespace PrePdhg.Engines.Multigrid;

/// <summary>Arithmetic on rows, in whole vectors. A count is rounded up, so rows must be padded.</summary>
internal static unsafe class RowMath<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>target ← weight · source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(T* target, T* source, double weight, int count)
    {
        var factor = new Vector<T>(T.CreateTruncating(weight));
        for (int k = 0; k < count; k += Vector<T>.Count) (factor * Vector.Load(source + k)).Store(target + k);
    }

    /// <summary>target ← target + weight · source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(T* target, T* source, double weight, int count)
    {
        var factor = new Vector<T>(T.CreateTruncating(weight));
        for (int k = 0; k < count; k += Vector<T>.Count) (Vector.Load(target + k) + (factor * Vector.Load(source + k))).Store(target + k);
    }

    /// <summary>target ← middle + weight · (left + right).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Blend(T* target, T* middle, T* left, T* right, double weight, int count)
    {
        var factor = new Vector<T>(T.CreateTruncating(weight));
        for (int k = 0; k < count; k += Vector<T>.Count)
        {
            (Vector.Load(middle + k) + (factor * (Vector.Load(left + k) + Vector.Load(right + k)))).Store(target + k);
        }
    }

    public static void Clear(T* target, int count) => new Span<T>(target, count).Clear();
}
