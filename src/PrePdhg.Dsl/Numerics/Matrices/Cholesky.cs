using System.Runtime.CompilerServices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Matrices;

/// <summary>
/// Solves (scale·G + shift·I)x = b for a symmetric positive semidefinite G, through the factorisation LLᵀ. A row that
/// depends on earlier ones gets a zero column in L and a zero in x, which still solves a consistent system.
/// </summary>
internal sealed class Cholesky
{
    // Rounding leaves a dependent row a pivot of up to about this much of its diagonal entry for each row eliminated.
    private const double PivotNoise = 2e-15;

    private readonly double[] gram, lower, inversePivots;
    private readonly int order;

    /// <summary>Keeps the row-major G, without copying or changing it, and factors it.</summary>
    public Cholesky(double[] gram, int order, double scale, double shift)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        ArgumentOutOfRangeException.ThrowIfLessThan(gram.Length, (long)order * order);
        (this.gram, this.order) = (gram, order);
        lower = new double[order * order];
        inversePivots = new double[order];
        Factor(scale, shift);
    }

    /// <summary>Factors the same G with another scale and shift, in the same memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(double scale, double shift)
    {
        Array.Clear(lower);
        for (int i = 0; i < order; i++)
        {
            DenseRows<double>.Add(gram.AsSpan(i * order, i + 1), scale, lower.AsSpan(i * order));
            lower[i * order + i] += shift;
        }

        for (int first = 0; first < order; first += RowProducts.PanelRows)
        {
            StopScope.Poll();
            RowProducts.AddPanel(lower, order, order, first, first, -1, lower);
            int end = Math.Min(first + RowProducts.PanelRows, order);
            for (int i = first; i < end; i++)
            {
                Eliminate(i, i + 1, first, i);
                TakePivot(i, first, scale * gram[i * order + i] + shift);
            }

            // Several rows at a time, because each item of a row has to wait for the one before it.
            for (int i = end; i < order; i += 8) Eliminate(i, Math.Min(i + 8, order), first, end);
        }
    }

    /// <summary>L, row by row.</summary>
    public double[] ToLower()
    {
        var copy = new double[lower.Length];
        for (int i = 0; i < order; i++)
        {
            Row(i, 0, i).CopyTo(copy.AsSpan(i * order));
            copy[(i * order) + i] = inversePivots[i] > 0 ? 1 / inversePivots[i] : 0;
        }

        return copy;
    }

    /// <summary>Replaces b, at the start of the array, with x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] rhsInOut)
    {
        Span<double> x = rhsInOut.AsSpan(0, order);
        for (int i = 0; i < order; i++) x[i] = (x[i] - DenseRows<double>.Dot(Row(i, 0, i), x)) * inversePivots[i];
        for (int i = order - 1; i >= 0; i--)
        {
            x[i] *= inversePivots[i];
            DenseRows<double>.Add(Row(i, 0, i), -x[i], x);
        }
    }

    /// <summary>
    /// Takes a row and its column out of the system, so that its x is zero. What it took from later rows is rotated back into them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Drop(int row)
    {
        var rotations = new (double Cosine, double Sine)[order];
        inversePivots[row] = 0;
        for (int i = row + 1; i < order; i++)
        {
            Span<double> entries = lower.AsSpan(i * order, i);
            double spare = entries[row];
            entries[row] = 0;
            for (int j = row + 1; j < i; j++)
            {
                (double cosine, double sine) = rotations[j];
                (entries[j], spare) = ((cosine * entries[j]) + (sine * spare), (cosine * spare) - (sine * entries[j]));
            }

            double ratio = spare * inversePivots[i];
            double shrink = 1 / Math.Sqrt(1 + (ratio * ratio));
            rotations[i] = (shrink, shrink * ratio);
            inversePivots[i] *= shrink;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(int firstRow, int endRow, int firstColumn, int endColumn)
    {
        for (int j = firstColumn; j < endColumn; j++)
        {
            for (int i = firstRow; i < endRow; i++)
            {
                ref double entry = ref lower[i * order + j];
                entry = (entry - DenseRows<double>.Dot(Row(i, firstColumn, j), Row(j, firstColumn, j))) * inversePivots[j];
            }
        }
    }

    private void TakePivot(int i, int firstColumn, double diagonal)
    {
        double pivot = lower[i * order + i] - DenseRows<double>.Dot(Row(i, firstColumn, i), Row(i, firstColumn, i));
        inversePivots[i] = pivot > PivotNoise * (i + 1) * diagonal ? 1 / Math.Sqrt(pivot) : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> Row(int i, int firstColumn, int endColumn) =>
        lower.AsSpan(i * order + firstColumn, endColumn - firstColumn);
}
