using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PrePdhg.Numerics;

/// <summary>Sums in double precision and a fixed order. Those of <c>TensorPrimitives</c> depend on where an array happens to lie.</summary>
internal static class Sums
{
    public static double Norm<T>(ReadOnlySpan<T> x)
        where T : unmanaged, INumberBase<T> => Math.Sqrt(Dot(x, x));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b)
        where T : unmanaged, INumberBase<T>
    {
        ReadOnlySpan<Vector<T>> left = MemoryMarshal.Cast<T, Vector<T>>(a), right = MemoryMarshal.Cast<T, Vector<T>>(b);
        Vector<double> lanes = default;
        for (int i = 0; i < left.Length; i++)
        {
            if (typeof(T) == typeof(double))
            {
                lanes += (left[i] * right[i]).As<T, double>();
                continue;
            }

            (Vector<float> x, Vector<float> y) = (left[i].As<T, float>(), right[i].As<T, float>());
            lanes += (Vector.WidenLower(x) * Vector.WidenLower(y)) + (Vector.WidenUpper(x) * Vector.WidenUpper(y));
        }

        double sum = Vector.Sum(lanes);
        for (int i = left.Length * Vector<T>.Count; i < a.Length; i++) sum += double.CreateTruncating(a[i]) * double.CreateTruncating(b[i]);
        return sum;
    }
}
