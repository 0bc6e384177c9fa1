using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PrePdhg.Numerics.Matrices;

/// <summary>Vector loops over dense rows. The order of every sum depends on the lengths alone, never on alignment.</summary>
internal static class DenseRows<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The dot product of a row and the start of x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Dot(ReadOnlySpan<T> row, ReadOnlySpan<T> x)
    {
        x = x[..row.Length];
        int width = Vector<T>.Count, i = 0;
        Vector<T> a = default, b = default, c = default, d = default;
        for (; i <= row.Length - 4 * width; i += 4 * width)
        {
            a += Load(row, i) * Load(x, i);
            b += Load(row, i + width) * Load(x, i + width);
            c += Load(row, i + 2 * width) * Load(x, i + 2 * width);
            d += Load(row, i + 3 * width) * Load(x, i + 3 * width);
        }

        for (; i <= row.Length - width; i += width) a += Load(row, i) * Load(x, i);
        T sum = Vector.Sum(a + b + (c + d));
        for (; i < row.Length; i++) sum += row[i] * x[i];
        return sum;
    }

    /// <summary>x += scale·row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(ReadOnlySpan<T> row, T scale, Span<T> x)
    {
        x = x[..row.Length];
        var scales = new Vector<T>(scale);
        int i = 0;
        for (; i <= row.Length - Vector<T>.Count; i += Vector<T>.Count) Store(Load(x, i) + scales * Load(row, i), x, i);
        for (; i < row.Length; i++) x[i] += scale * row[i];
    }

    /// <summary>The dot product of |row| and the start of x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T DotOfSizes(ReadOnlySpan<T> row, ReadOnlySpan<T> x)
    {
        x = x[..row.Length];
        Vector<T> sums = default;
        int i = 0;
        for (; i <= row.Length - Vector<T>.Count; i += Vector<T>.Count) sums += Vector.Abs(Load(row, i)) * Load(x, i);
        T sum = Vector.Sum(sums);
        for (; i < row.Length; i++) sum += T.Abs(row[i]) * x[i];
        return sum;
    }

    /// <summary>x += scale·|row|.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddSizes(ReadOnlySpan<T> row, T scale, Span<T> x)
    {
        x = x[..row.Length];
        int i = 0;
        for (; i <= row.Length - Vector<T>.Count; i += Vector<T>.Count) Store(Load(x, i) + (scale * Vector.Abs(Load(row, i))), x, i);
        for (; i < row.Length; i++) x[i] += scale * T.Abs(row[i]);
    }

    /// <summary>x += row², entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddSquares(ReadOnlySpan<T> row, Span<T> x)
    {
        x = x[..row.Length];
        int i = 0;
        for (; i <= row.Length - Vector<T>.Count; i += Vector<T>.Count) Store(Load(x, i) + (Load(row, i) * Load(row, i)), x, i);
        for (; i < row.Length; i++) x[i] += row[i] * row[i];
    }

    /// <summary>y = rows·x, for as many rows as y is long. Four rows at a time share the loads of x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void DotEach(ReadOnlySpan<T> rows, ReadOnlySpan<T> x, Span<T> y)
    {
        int length = x.Length, row = 0;
        for (; row <= y.Length - 4; row += 4)
        {
            ReadOnlySpan<T> four = rows.Slice(row * length, 4 * length);
            Vector<T> a = default, b = default, c = default, d = default;
            int i = 0;
            for (; i <= length - Vector<T>.Count; i += Vector<T>.Count)
            {
                Vector<T> shared = Load(x, i);
                a += Load(four, i) * shared;
                b += Load(four, i + length) * shared;
                c += Load(four, i + 2 * length) * shared;
                d += Load(four, i + 3 * length) * shared;
            }

            T sumA = Vector.Sum(a), sumB = Vector.Sum(b), sumC = Vector.Sum(c), sumD = Vector.Sum(d);
            for (; i < length; i++)
            {
                sumA += four[i] * x[i];
                sumB += four[i + length] * x[i];
                sumC += four[i + 2 * length] * x[i];
                sumD += four[i + 3 * length] * x[i];
            }

            (y[row], y[row + 1], y[row + 2], y[row + 3]) = (sumA, sumB, sumC, sumD);
        }

        for (; row < y.Length; row++) y[row] = Dot(rows.Slice(row * length, length), x);
    }

    /// <summary>x = rowsᵀ·y, for rows that lie a stride apart. Four rows at a time share the stores to x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Combine(ReadOnlySpan<T> rows, int stride, ReadOnlySpan<T> y, Span<T> x)
    {
        x.Clear();
        int row = 0;
        for (; row <= y.Length - 4; row += 4)
        {
            ReadOnlySpan<T> four = rows.Slice(row * stride, 3 * stride + x.Length);
            Vector<T> a = new(y[row]), b = new(y[row + 1]), c = new(y[row + 2]), d = new(y[row + 3]);
            int i = 0;
            for (; i <= x.Length - Vector<T>.Count; i += Vector<T>.Count)
            {
                Vector<T> sum = a * Load(four, i)
                    + b * Load(four, i + stride)
                    + (c * Load(four, i + 2 * stride) + d * Load(four, i + 3 * stride));
                Store(Load(x, i) + sum, x, i);
            }

            for (; i < x.Length; i++)
            {
                x[i] += a[0] * four[i] + b[0] * four[i + stride] + (c[0] * four[i + 2 * stride] + d[0] * four[i + 3 * stride]);
            }
        }

        for (; row < y.Length; row++) Add(rows.Slice(row * stride, x.Length), y[row], x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Load(ReadOnlySpan<T> source, int index) =>
        Vector.LoadUnsafe(ref MemoryMarshal.GetReference(source), (uint)index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<T> value, Span<T> target, int index) =>
        value.StoreUnsafe(ref MemoryMarshal.GetReference(target), (uint)index);
}
