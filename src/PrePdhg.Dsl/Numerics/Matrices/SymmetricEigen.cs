using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Numerics.Matrices;

/// <summary>
/// The eigenvectors of a symmetric matrix: Householder reflections make it tridiagonal, and shifted QR steps then diagonal.
/// </summary>
internal sealed class SymmetricEigen(int order)
{
    private const int MostStepsEach = 40;

    private readonly double[] diagonal = new double[order];
    private readonly double[] beside = new double[order];
    private readonly double[] work = new double[order];

    /// <summary>One in each row, in no order.</summary>
    public double[] Vectors { get; } = new double[order * order];

    /// <summary>The eigenvalue of each.</summary>
    public ReadOnlySpan<double> Values => diagonal;

    /// <param name="matrix">It is overwritten.</param>
    public void Solve(double[] matrix)
    {
        Array.Clear(Vectors);
        for (int i = 0; i < order; i++) Vectors[(i * order) + i] = 1;
        for (int column = 0; column < order; column++) Reflect(matrix, column);

        double negligible = Limits.DoubleEpsilon * (Math.Abs(TensorPrimitives.MaxMagnitude<double>(diagonal))
            + Math.Abs(TensorPrimitives.MaxMagnitude<double>(beside)));
        for (int last = order - 1, steps = 0; last > 0 && steps < MostStepsEach * order;)
        {
            int first = last;
            while (first > 0 && Math.Abs(beside[first - 1]) > negligible) first--;
            if (first == last)
            {
                last--;
                continue;
            }

            Chase(first, last);
            steps++;
        }
    }

    private Span<double> Tail(double[] matrix, int row, int from) => matrix.AsSpan((row * order) + from, order - from);

    // Clears a row past its first entry beside the diagonal. The row then holds the reflection's vector v, with ‖v‖² = 2.
    private void Reflect(double[] matrix, int row)
    {
        int next = row + 1;
        Span<double> v = Tail(matrix, row, next);
        double length = Sums.Norm<double>(v);
        diagonal[row] = matrix[(row * order) + row];
        beside[row] = length > 0 ? -Math.CopySign(length, v[0]) : 0;
        if (!(length > 0)) return;

        v[0] -= beside[row];
        TensorPrimitives.Divide(v, Math.Sqrt(length) * Math.Sqrt(Math.Abs(v[0])), v);

        // (I − vvᵀ)A(I − vvᵀ) is A − vqᵀ − qvᵀ, for p = Av and q = p − (vᵀp/2)v.
        Span<double> q = work.AsSpan(0, v.Length);
        for (int i = 0; i < v.Length; i++) q[i] = Sums.Dot<double>(Tail(matrix, next + i, next), v);
        TensorPrimitives.MultiplyAdd(v, -Sums.Dot<double>(v, q) / 2, q, q);
        for (int i = 0; i < v.Length; i++)
        {
            Span<double> line = Tail(matrix, next + i, next);
            TensorPrimitives.MultiplyAdd(q, -v[i], line, line);
            TensorPrimitives.MultiplyAdd(v, -q[i], line, line);
        }

        Array.Clear(work);
        for (int i = 0; i < v.Length; i++) TensorPrimitives.MultiplyAdd(Tail(Vectors, next + i, 0), v[i], work, work);
        for (int i = 0; i < v.Length; i++)
        {
            TensorPrimitives.MultiplyAdd(work, -v[i], Tail(Vectors, next + i, 0), Tail(Vectors, next + i, 0));
        }
    }

    // One QR step with Wilkinson's shift, as rotations that chase a bulge down the block.
    private void Chase(int first, int last)
    {
        double gap = (diagonal[last - 1] - diagonal[last]) / 2;
        double link = beside[last - 1];
        double shift = diagonal[last] - (link * (link / (gap + Math.CopySign(double.Hypot(gap, link), gap))));
        (double kept, double bulge) = (diagonal[first] - shift, beside[first]);
        for (int k = first; k < last; k++)
        {
            double length = double.Hypot(kept, bulge);
            (double cos, double sin) = length > 0 ? (kept / length, bulge / length) : (1, 0);
            if (k > first) beside[k - 1] = length;

            double turn = (sin * (diagonal[k + 1] - diagonal[k])) + (2 * cos * beside[k]);
            diagonal[k] += sin * turn;
            diagonal[k + 1] -= sin * turn;
            kept = beside[k] = (cos * turn) - beside[k];
            if (k + 1 < last) (bulge, beside[k + 1]) = (sin * beside[k + 1], cos * beside[k + 1]);
            Rotate(Tail(Vectors, k, 0), Tail(Vectors, k + 1, 0), cos, sin);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rotate(Span<double> upper, Span<double> lower, double cos, double sin)
    {
        Span<Vector<double>> a = MemoryMarshal.Cast<double, Vector<double>>(upper);
        Span<Vector<double>> b = MemoryMarshal.Cast<double, Vector<double>>(lower);
        for (int i = 0; i < a.Length; i++) (a[i], b[i]) = ((cos * a[i]) + (sin * b[i]), (cos * b[i]) - (sin * a[i]));
        for (int i = a.Length * Vector<double>.Count; i < upper.Length; i++)
        {
            (upper[i], lower[i]) = ((cos * upper[i]) + (sin * lower[i]), (cos * lower[i]) - (sin * upper[i]));
        }
    }
}
