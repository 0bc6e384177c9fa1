using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Matrices;

/// <summary>Dot products of many rows with many rows: the cubic part of both a Gram matrix and its factorisation.</summary>
internal static unsafe class RowProducts
{
    /// <summary>How many rows make a panel, which stays in the L2 cache while the rows below it stream past.</summary>
    public const int PanelRows = 48;

    // Four rows of this length stay in the L1 cache.
    private const int Chunk = 512;

    /// <summary>AAᵀ of a row-major A.</summary>
    public static double[] Gram(double[] rowMajor, int rows, int columns, Team? team = null)
    {
        double[] gram = new double[checked(rows * rows)];
        var panels = new ParallelRange((start, stop, _) =>
        {
            for (int panel = start; panel < stop; panel++) AddPanel(rowMajor, rows, columns, columns, panel * PanelRows, 1, gram);
        });

        // A multiplication here costs far less than an entry that streams from memory.
        panels.Run((rows + PanelRows - 1) / PanelRows, (long)rows * columns / 4, team ?? Team.Solo);
        MirrorLowerTriangle(gram, rows);
        return gram;
    }

    /// <summary>
    /// target[i, j] += sign·⟨row i, row j⟩ over the rows' first <paramref name="depth"/> items, for every j in the panel
    /// that begins at <paramref name="first"/> and every i from there on. The target is rows × rows, and may be the source
    /// if the depth does not reach the panel.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddPanel(double[] source, int rows, int stride, int depth, int first, double sign, double[] target)
    {
        int end = Math.Min(first + PanelRows, rows), last = rows - 1;
        double* sums = stackalloc double[8];
        fixed (double* origin = source)
        {
            for (int offset = 0; offset < depth; offset += Chunk)
            {
                double* start = origin + offset;
                for (int i = first; i < rows; i += 4)
                {
                    // Past the edge the last row stands in, and its extra sums are ignored.
                    double* a = start + i * stride, b = start + Math.Min(i + 1, last) * stride;
                    double* c = start + Math.Min(i + 2, last) * stride, d = start + Math.Min(i + 3, last) * stride;
                    for (int j = first; j < end; j += 2)
                    {
                        FourByTwo(
                            a,
                            b,
                            c,
                            d,
                            start + j * stride,
                            start + Math.Min(j + 1, last) * stride,
                            Math.Min(Chunk, depth - offset),
                            sums);
                        for (int k = 0; k < 4 && i + k < rows; k++)
                        {
                            target[(i + k) * rows + j] += sign * sums[k];
                            if (j + 1 < end) target[(i + k) * rows + j + 1] += sign * sums[k + 4];
                        }
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MirrorLowerTriangle(double[] square, int order)
    {
        // A few rows at a time, so that whole cache lines are written.
        const int Band = 16;
        for (int first = 0; first < order; first += Band)
        {
            int end = Math.Min(first + Band, order);
            for (int j = 0; j < end; j++)
            {
                for (int i = Math.Max(first, j + 1); i < end; i++) square[j * order + i] = square[i * order + j];
            }
        }
    }

    /// <summary>The products of a, b, c and d with p, then with q: eight sums for six loads, within 16 registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FourByTwo(double* a, double* b, double* c, double* d, double* p, double* q, nint length, double* sums)
    {
        Vector<double> ap = default, bp = default, cp = default, dp = default, aq = default, bq = default, cq = default, dq = default;
        nint i = 0;
        for (; i <= length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> left = Vector.Load(p + i), right = Vector.Load(q + i), row = Vector.Load(a + i);
            (ap, aq) = (Vector.MultiplyAddEstimate(row, left, ap), Vector.MultiplyAddEstimate(row, right, aq));
            row = Vector.Load(b + i);
            (bp, bq) = (Vector.MultiplyAddEstimate(row, left, bp), Vector.MultiplyAddEstimate(row, right, bq));
            row = Vector.Load(c + i);
            (cp, cq) = (Vector.MultiplyAddEstimate(row, left, cp), Vector.MultiplyAddEstimate(row, right, cq));
            row = Vector.Load(d + i);
            (dp, dq) = (Vector.MultiplyAddEstimate(row, left, dp), Vector.MultiplyAddEstimate(row, right, dq));
        }

        (sums[0], sums[1], sums[2], sums[3]) = (Vector.Sum(ap), Vector.Sum(bp), Vector.Sum(cp), Vector.Sum(dp));
        (sums[4], sums[5], sums[6], sums[7]) = (Vector.Sum(aq), Vector.Sum(bq), Vector.Sum(cq), Vector.Sum(dq));
        for (; i < length; i++)
        {
            (sums[0], sums[4]) = (sums[0] + a[i] * p[i], sums[4] + a[i] * q[i]);
            (sums[1], sums[5]) = (sums[1] + b[i] * p[i], sums[5] + b[i] * q[i]);
            (sums[2], sums[6]) = (sums[2] + c[i] * p[i], sums[6] + c[i] * q[i]);
            (sums[3], sums[7]) = (sums[3] + d[i] * p[i], sums[7] + d[i] * q[i]);
        }
    }
}
