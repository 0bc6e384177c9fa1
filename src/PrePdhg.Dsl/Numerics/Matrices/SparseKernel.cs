using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Matrices;

/// <summary>Runs whole products on a <see cref="TileGrid{T}"/>, and work on single rows on the matrix's own arrays.</summary>
internal sealed class SparseKernel<T>(SparseMatrix matrix, Func<Team>? packers = null) : MatrixKernel<T>(matrix.Rows, matrix.Columns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private bool? nonNegative;

    public SparseMatrix Matrix => matrix;

    public override long Bytes => Tiles.Bytes;

    // Methods that work on single rows and columns never need it.
    private TileGrid<T> Tiles => field ??= new(matrix, packers?.Invoke() ?? Team.Solo);

    public override void Multiply(T[] x, T[] y, Team team)
    {
        CheckLengths(x, y);
        Tiles.Multiply(x, y, transposed: false, team);
    }

    public override void MultiplyTransposed(T[] y, T[] x, Team team)
    {
        CheckLengths(x, y);
        Tiles.Multiply(y, x, transposed: true, team);
    }

    public override T RowDot(int row, T[] x) => SparseRows<T>.Dot(matrix, row, x);

    public override void AddRow(int row, T scale, T[] x) => SparseRows<T>.Add(matrix, row, scale, x);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AbsoluteProduct(double[] x, double[] y, bool transposed)
    {
        // Without negative entries |A| is A, and the tiles are much faster than the rows.
        if (this is SparseKernel<double> exact && (nonNegative ??= !HasNegativeEntry()))
        {
            if (transposed) exact.MultiplyTransposed(x, y, Team.Solo);
            else exact.Multiply(x, y, Team.Solo);
            return;
        }

        SparseRows<T>.AbsoluteProduct(matrix, x, y, transposed);
    }

    public override void Link(int[] inputs, int[] outputs, bool transposed, Links links)
    {
        for (int row = 0; row < Rows; row++)
        {
            for (int e = matrix.RowStarts[row]; e < matrix.RowStarts[row + 1]; e++)
            {
                if (matrix.Values[e] != 0) links.Pass(row, matrix.ColumnIndices[e], transposed, inputs, outputs);
            }
        }
    }

    public override double[] SquaredRowNorms()
    {
        double[] norms = new double[Rows];
        for (int row = 0; row < Rows; row++) norms[row] = DenseRows<double>.Dot(matrix.ValuesOf(row), matrix.ValuesOf(row));
        return norms;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double[] SquaredColumnNorms()
    {
        double[] norms = new double[Columns], values = matrix.Values;
        ReadOnlySpan<int> columns = matrix.ColumnIndices.AsSpan(0, matrix.EntryCount);
        for (int i = 0; i < columns.Length; i++) norms[columns[i]] += values[i] * values[i];
        return norms;
    }

    public override int[][] ColourRows(int groupSize) => RowColouring.Greedy(matrix, CountUnits(groupSize));

    /// <summary>AᵀA is the sum of each row's outer product with itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double[] Gram(bool outer)
    {
        SparseMatrix factor = outer ? matrix.Transpose() : matrix;
        int order = factor.Columns;
        double[] gram = new double[checked(order * order)];
        for (int row = 0; row < factor.Rows; row++)
        {
            StopScope.Poll();
            ReadOnlySpan<int> columns = factor.ColumnsOf(row);
            ReadOnlySpan<double> values = factor.ValuesOf(row);
            for (int i = 0; i < columns.Length; i++)
            {
                Span<double> target = gram.AsSpan(columns[i] * order, order);
                for (int j = 0; j <= i; j++) target[columns[j]] += values[i] * values[j];
            }
        }

        RowProducts.MirrorLowerTriangle(gram, order);
        return gram;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool HasNegativeEntry()
    {
        foreach (double value in matrix.Values.AsSpan(0, matrix.EntryCount))
        {
            if (value < 0) return true;
        }

        return false;
    }
}
