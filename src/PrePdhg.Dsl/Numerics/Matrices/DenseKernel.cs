using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Matrices;

/// <summary>A dense row-major matrix. The caller's array is kept, not copied, and must not change.</summary>
internal sealed class DenseKernel<T> : MatrixKernel<T>, IParallelWork
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int BytesWorthAPiece = 128 * 1024;
    private const int MostPieces = 16;

    // With fewer rows to a piece, adding up the pieces' partial sums costs too much beside the product.
    private const int RowsWorthAPartialSum = 64;

    private readonly double[] exact;
    private readonly T[] entries;
    private readonly int pieces;

    // Aᵀy is cut by rows, each piece with its own partial sum, or by columns when this is empty.
    private readonly T[][] partialSums = [];
    private T[] input = [], output = [];
    private bool transposing;

    public DenseKernel(double[] rowMajor, int rows, int columns)
        : base(rows, columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        ArgumentOutOfRangeException.ThrowIfLessThan(rowMajor.Length, (long)rows * columns);
        exact = rowMajor;
        entries = rowMajor as T[] ?? Round(rowMajor.AsSpan(0, rows * columns));
        pieces = 1 << BitOperations.Log2((uint)Math.Clamp(Bytes / BytesWorthAPiece, 1, MostPieces));
        if (pieces == 1 || (rows < RowsWorthAPartialSum * pieces && rows < columns)) return;

        // The spare cache line keeps threads from writing to the same one.
        partialSums = [.. Enumerable.Range(0, pieces).Select(_ => new T[columns + 128 / Unsafe.SizeOf<T>()])];
    }

    /// <summary>The entries as they were given.</summary>
    public double[] Exact => exact;

    public override long Bytes => (long)Rows * Columns * Unsafe.SizeOf<T>();

    public override long HeldBytes
    {
        get
        {
            long exactCopy = typeof(T) == typeof(double) ? 0 : (long)exact.Length * sizeof(double);
            return Bytes + exactCopy + ((long)partialSums.Length * Columns * Unsafe.SizeOf<T>());
        }
    }

    public override void Multiply(T[] x, T[] y, Team team)
    {
        CheckLengths(x, y);
        input = x;
        output = y;
        transposing = false;
        team.Run(this, pieces);
    }

    public override void MultiplyTransposed(T[] y, T[] x, Team team)
    {
        CheckLengths(x, y);
        input = y;
        output = x;
        transposing = true;
        team.Run(this, pieces);
        if (partialSums.Length == 0) return;
        x.AsSpan(0, Columns).Clear();
        foreach (T[] partial in partialSums) DenseRows<T>.Add(partial.AsSpan(0, Columns), T.One, x);
    }

    public override T RowDot(int row, T[] x) => DenseRows<T>.Dot(entries.AsSpan(row * Columns, Columns), x);

    public override void AddRow(int row, T scale, T[] x) => DenseRows<T>.Add(entries.AsSpan(row * Columns, Columns), scale, x);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AbsoluteProduct(double[] x, double[] y, bool transposed)
    {
        y.AsSpan(0, transposed ? Columns : Rows).Clear();
        for (int row = 0; row < Rows; row++)
        {
            if (!transposed) y[row] = DenseRows<double>.DotOfSizes(ExactRow(row), x);
            else if (x[row] != 0) DenseRows<double>.AddSizes(ExactRow(row), x[row], y);
        }
    }

    public override void Link(int[] inputs, int[] outputs, bool transposed, Links links)
    {
        for (int row = 0; row < Rows; row++)
        {
            ReadOnlySpan<double> values = ExactRow(row);
            for (int column = 0; column < Columns; column++)
            {
                if (values[column] != 0) links.Pass(row, column, transposed, inputs, outputs);
            }
        }
    }

    public override double[] SquaredRowNorms()
    {
        double[] norms = new double[Rows];
        for (int row = 0; row < Rows; row++) norms[row] = DenseRows<double>.Dot(ExactRow(row), ExactRow(row));
        return norms;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double[] SquaredColumnNorms()
    {
        double[] norms = new double[Columns];
        for (int row = 0; row < Rows; row++) DenseRows<double>.AddSquares(ExactRow(row), norms);
        return norms;
    }

    public override int[][] ColourRows(int groupSize) => [.. Enumerable.Range(0, CountUnits(groupSize)).Select(unit => new[] { unit })];

    public override double[] Gram(bool outer) =>
        outer ? RowProducts.Gram(exact, Rows, Columns) : RowProducts.Gram(Transpose(), Columns, Rows);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void IParallelWork.Run(int piece, int thread)
    {
        if (transposing && partialSums.Length == 0)
        {
            (int firstColumn, int width) = Share(Columns, piece);
            DenseRows<T>.Combine(entries.AsSpan(firstColumn), Columns, input.AsSpan(0, Rows), output.AsSpan(firstColumn, width));
            return;
        }

        (int firstRow, int height) = Share(Rows, piece);
        ReadOnlySpan<T> band = entries.AsSpan(firstRow * Columns);
        if (transposing) DenseRows<T>.Combine(band, Columns, input.AsSpan(firstRow, height), partialSums[piece].AsSpan(0, Columns));
        else DenseRows<T>.DotEach(band, input.AsSpan(0, Columns), output.AsSpan(firstRow, height));
    }

    private static T[] Round(ReadOnlySpan<double> source)
    {
        T[] rounded = GC.AllocateUninitializedArray<T>(source.Length);
        TensorPrimitives.ConvertTruncating<double, T>(source, rounded);
        return rounded;
    }

    private (int First, int Count) Share(long total, int piece)
    {
        int first = (int)(total * piece / pieces);
        return (first, (int)(total * (piece + 1) / pieces) - first);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> ExactRow(int row) => exact.AsSpan(row * Columns, Columns);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Transpose()
    {
        // A few rows at a time, so that whole cache lines are both read and written.
        const int Band = 16;
        double[] transposed = GC.AllocateUninitializedArray<double>(Rows * Columns);
        for (int first = 0; first < Rows; first += Band)
        {
            int end = Math.Min(first + Band, Rows);
            for (int column = 0; column < Columns; column++)
            {
                for (int row = first; row < end; row++) transposed[column * Rows + row] = exact[row * Columns + column];
            }
        }

        return transposed;
    }
}
