using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Blocks.Stacking;

/// <summary>
/// The triangle R of W^½K = QR, by Givens rotations a row at a time. It never forms KᵀWK, in which columns that are
/// parallel to nine digits could not be told apart, and rows of any weights may meet in it.
/// </summary>
internal sealed class WeightedFactor(SparseMatrix k) : INormalSolver
{
    /// <summary>A squared pivot under this many times the damping owes too much to it.</summary>
    private const double ClearOfDamping = 1e4;

    private readonly int order = k.Columns;
    private readonly double[] upper = new double[k.Columns * k.Columns];
    private readonly double[] row = new double[k.Columns];
    private readonly double[] diagonal = new double[k.Columns];

    public bool IsDamped { get; private set; }

    /// <summary>About how many multiplications a factorisation takes.</summary>
    public static double Cost(double rowsBelowIdentity, double columns) => 2 * rowsBelowIdentity * columns * columns;

    /// <summary>
    /// The inverse of the least sine between a column and those before it, of the columns that do not depend on them exactly.
    /// </summary>
    public static double ConditioningOf(MatrixRows rows)
    {
        const double Dependent = 1e-14;
        var factor = new WeightedFactor(rows.Matrix);
        factor.Weigh([.. rows.Units.OfRow.Select((unit, row) => row < rows.Columns ? 0 : 1 / (unit * unit))], 1e-32);
        IEnumerable<double> sines = factor.diagonal.Select((squaredLength, j) =>
            factor.upper[j * (factor.order + 1)] / Math.Sqrt(squaredLength));
        return 1 / sines.Where(sine => sine > Dependent).DefaultIfEmpty(1).Min();
    }

    public void Weigh(double[] weights, double damping)
    {
        Array.Clear(upper);
        SumSquares(weights);
        for (int j = 0; j < order; j++) upper[j * (order + 1)] = Math.Sqrt(weights[j] + (damping * diagonal[j]));
        for (int i = order; i < k.Rows; i++)
        {
            if (weights[i] > 0) Absorb(i, Math.Sqrt(weights[i]));
        }

        IsDamped = Enumerable.Range(0, order).Any(j => Math.Pow(upper[j * (order + 1)], 2) < ClearOfDamping * damping * diagonal[j]);
    }

    /// <summary>A column that no weighted row reaches gets a zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] right, double[] x)
    {
        Array.Copy(right, x, order);
        for (int j = 0; j < order; j++)
        {
            x[j] = Divide(x[j], j);
            DenseRows<double>.Add(BeyondPivot(j), -x[j], x.AsSpan(j + 1));
        }

        for (int j = order - 1; j >= 0; j--) x[j] = Divide(x[j] - DenseRows<double>.Dot(BeyondPivot(j), x.AsSpan(j + 1)), j);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Rotate(Span<double> kept, Span<double> cleared, double cosine, double sine)
    {
        Span<Vector<double>> a = MemoryMarshal.Cast<double, Vector<double>>(kept);
        Span<Vector<double>> b = MemoryMarshal.Cast<double, Vector<double>>(cleared);
        for (int i = 0; i < a.Length; i++) (a[i], b[i]) = ((cosine * a[i]) + (sine * b[i]), (cosine * b[i]) - (sine * a[i]));
        for (int i = a.Length * Vector<double>.Count; i < kept.Length; i++)
        {
            (kept[i], cleared[i]) = ((cosine * kept[i]) + (sine * cleared[i]), (cosine * cleared[i]) - (sine * kept[i]));
        }
    }

    private double Divide(double value, int j) => upper[j * (order + 1)] is > 0 and var pivot ? value / pivot : 0;

    private Span<double> BeyondPivot(int j) => upper.AsSpan((j * (order + 1)) + 1, order - j - 1);

    private void SumSquares(double[] weights)
    {
        Array.Clear(diagonal);
        for (int i = order; i < k.Rows; i++)
        {
            for (int e = k.RowStarts[i]; e < k.RowStarts[i + 1]; e++)
            {
                diagonal[k.ColumnIndices[e]] += weights[i] * k.Values[e] * k.Values[e];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Absorb(int index, double scale)
    {
        StopScope.Poll();
        Array.Clear(row);
        for (int e = k.RowStarts[index]; e < k.RowStarts[index + 1]; e++) row[k.ColumnIndices[e]] = scale * k.Values[e];
        for (int j = 0; j < order; j++)
        {
            if (row[j] == 0) continue;
            ref double pivot = ref upper[j * (order + 1)];
            double length = double.Hypot(pivot, row[j]);
            Rotate(BeyondPivot(j), row.AsSpan(j + 1), pivot / length, row[j] / length);
            pivot = length;
        }
    }
}
