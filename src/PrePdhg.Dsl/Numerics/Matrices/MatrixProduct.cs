using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PrePdhg.Numerics.Matrices;

/// <summary>A matrix inside an array, whose entry [i, j] lies at Start + i · RowStep + j · ColumnStep.</summary>
internal readonly record struct Strided<T>(T[] Entries, int Start, int RowStep, int ColumnStep = 1)
{
    public ref T this[int row, int column] => ref Entries[Start + (row * RowStep) + (column * ColumnStep)];
}

/// <summary>C = AB, a tile at a time. The rows of B and C are contiguous, and each entry is summed in one fixed order.</summary>
internal static class MatrixProduct<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Their sums take 12 of the 16 vector registers.</summary>
    private const int TileRows = 6;

    /// <summary>So many rows of a strip of B stay in the first-level cache.</summary>
    private const int Chunk = 128;

    private static int TileColumns => 2 * Vector<T>.Count;

    /// <summary>Writes the rows and columns of C in these ranges.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(Strided<T> a, Strided<T> b, Strided<T> c, int depth, (int First, int End) rows, (int First, int End) columns)
    {
        for (int i = rows.First; i < rows.End; i++) MemoryMarshal.CreateSpan(ref c[i, columns.First], columns.End - columns.First).Clear();

        int tiled = columns.End - ((columns.End - columns.First) % TileColumns);
        for (int k = 0; k < depth; k += Chunk)
        {
            int length = Math.Min(Chunk, depth - k);
            for (int i = rows.First; i < rows.End; i += TileRows)
            {
                int height = Math.Min(TileRows, rows.End - i);
                Strided<T> left = a with { Start = a.Start + (i * a.RowStep) + (k * a.ColumnStep) };
                for (int j = columns.First; j < tiled; j += TileColumns)
                {
                    AddTile(left, height, length, ref b[k, j], b.RowStep, ref c[i, j], c.RowStep);
                }

                for (int j = tiled; j < columns.End; j++) AddColumn(left, height, length, ref b[k, j], b.RowStep, ref c[i, j], c.RowStep);
            }
        }
    }

    // Past the edge the last row stands in, and its extra sums are ignored.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTile(Strided<T> a, int height, int length, ref T b, nint bStep, ref T c, int cStep)
    {
        ref T p = ref a[0, 0], q = ref a[Math.Min(1, height - 1), 0], r = ref a[Math.Min(2, height - 1), 0];
        ref T s = ref a[Math.Min(3, height - 1), 0], t = ref a[Math.Min(4, height - 1), 0], u = ref a[height - 1, 0];
        Vector<T> p0 = default, p1 = default, q0 = default, q1 = default, r0 = default, r1 = default;
        Vector<T> s0 = default, s1 = default, t0 = default, t1 = default, u0 = default, u1 = default;
        nint aStep = a.ColumnStep;
        for (nint k = 0, inA = 0, inB = 0; k < length; k++, inA += aStep, inB += bStep)
        {
            Vector<T> low = Vector.LoadUnsafe(ref b, (nuint)inB);
            Vector<T> high = Vector.LoadUnsafe(ref b, (nuint)(inB + Vector<T>.Count));
            Accumulate(Unsafe.Add(ref p, inA), low, high, ref p0, ref p1);
            Accumulate(Unsafe.Add(ref q, inA), low, high, ref q0, ref q1);
            Accumulate(Unsafe.Add(ref r, inA), low, high, ref r0, ref r1);
            Accumulate(Unsafe.Add(ref s, inA), low, high, ref s0, ref s1);
            Accumulate(Unsafe.Add(ref t, inA), low, high, ref t0, ref t1);
            Accumulate(Unsafe.Add(ref u, inA), low, high, ref u0, ref u1);
        }

        Store(p0, p1, ref c);
        if (height > 1) Store(q0, q1, ref Unsafe.Add(ref c, cStep));
        if (height > 2) Store(r0, r1, ref Unsafe.Add(ref c, 2 * cStep));
        if (height > 3) Store(s0, s1, ref Unsafe.Add(ref c, 3 * cStep));
        if (height > 4) Store(t0, t1, ref Unsafe.Add(ref c, 4 * cStep));
        if (height > 5) Store(u0, u1, ref Unsafe.Add(ref c, 5 * cStep));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddColumn(Strided<T> a, int height, int length, ref T b, nint bStep, ref T c, int cStep)
    {
        ref T p = ref a[0, 0], q = ref a[Math.Min(1, height - 1), 0], r = ref a[Math.Min(2, height - 1), 0];
        ref T s = ref a[Math.Min(3, height - 1), 0], t = ref a[Math.Min(4, height - 1), 0], u = ref a[height - 1, 0];
        T ofP = T.Zero, ofQ = T.Zero, ofR = T.Zero, ofS = T.Zero, ofT = T.Zero, ofU = T.Zero;
        nint aStep = a.ColumnStep;
        for (nint k = 0, inA = 0, inB = 0; k < length; k++, inA += aStep, inB += bStep)
        {
            T entry = Unsafe.Add(ref b, inB);
            ofP += Unsafe.Add(ref p, inA) * entry;
            ofQ += Unsafe.Add(ref q, inA) * entry;
            ofR += Unsafe.Add(ref r, inA) * entry;
            ofS += Unsafe.Add(ref s, inA) * entry;
            ofT += Unsafe.Add(ref t, inA) * entry;
            ofU += Unsafe.Add(ref u, inA) * entry;
        }

        c += ofP;
        if (height > 1) Unsafe.Add(ref c, cStep) += ofQ;
        if (height > 2) Unsafe.Add(ref c, 2 * cStep) += ofR;
        if (height > 3) Unsafe.Add(ref c, 3 * cStep) += ofS;
        if (height > 4) Unsafe.Add(ref c, 4 * cStep) += ofT;
        if (height > 5) Unsafe.Add(ref c, 5 * cStep) += ofU;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(T factor, Vector<T> low, Vector<T> high, ref Vector<T> lowSum, ref Vector<T> highSum)
    {
        var spread = new Vector<T>(factor);
        lowSum = MultiplyAdd(spread, low, lowSum);
        highSum = MultiplyAdd(spread, high, highSum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> MultiplyAdd(Vector<T> a, Vector<T> b, Vector<T> sum) => typeof(T) == typeof(double)
        ? Vector.MultiplyAddEstimate(a.As<T, double>(), b.As<T, double>(), sum.As<T, double>()).As<double, T>()
        : Vector.MultiplyAddEstimate(a.As<T, float>(), b.As<T, float>(), sum.As<T, float>()).As<float, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<T> low, Vector<T> high, ref T c)
    {
        (Vector.LoadUnsafe(ref c) + low).StoreUnsafe(ref c);
        (Vector.LoadUnsafe(ref c, (nuint)Vector<T>.Count) + high).StoreUnsafe(ref c, (nuint)Vector<T>.Count);
    }
}
