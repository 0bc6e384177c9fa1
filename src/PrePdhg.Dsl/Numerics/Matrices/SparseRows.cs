using System.Numerics;
using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Matrices;

/// <summary>Work on single rows, on a sparse matrix's own arrays.</summary>
internal static class SparseRows<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Dot(SparseMatrix matrix, int row, T[] x)
    {
        ReadOnlySpan<int> columns = matrix.ColumnsOf(row);
        ReadOnlySpan<double> values = matrix.ValuesOf(row);
        T even = T.Zero, odd = T.Zero;
        int i = 0;
        for (; i < columns.Length - 1; i += 2)
        {
            even += T.CreateTruncating(values[i]) * x[columns[i]];
            odd += T.CreateTruncating(values[i + 1]) * x[columns[i + 1]];
        }

        if (i < columns.Length) even += T.CreateTruncating(values[i]) * x[columns[i]];
        return even + odd;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(SparseMatrix matrix, int row, T scale, T[] x)
    {
        ReadOnlySpan<int> columns = matrix.ColumnsOf(row);
        ReadOnlySpan<double> values = matrix.ValuesOf(row);
        for (int i = 0; i < columns.Length; i++) x[columns[i]] += scale * T.CreateTruncating(values[i]);
    }

    /// <summary>y = |A|x, or y = |A|ᵀx when transposed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AbsoluteProduct(SparseMatrix matrix, double[] x, double[] y, bool transposed)
    {
        y.AsSpan(0, transposed ? matrix.Columns : matrix.Rows).Clear();
        for (int row = 0; row < matrix.Rows; row++)
        {
            ReadOnlySpan<int> columns = matrix.ColumnsOf(row);
            ReadOnlySpan<double> values = matrix.ValuesOf(row);
            if (transposed)
            {
                double scale = x[row];
                for (int i = 0; i < columns.Length; i++) y[columns[i]] += scale * Math.Abs(values[i]);
            }
            else
            {
                double sum = 0;
                for (int i = 0; i < columns.Length; i++) sum += Math.Abs(values[i]) * x[columns[i]];
                y[row] = sum;
            }
        }
    }
}
