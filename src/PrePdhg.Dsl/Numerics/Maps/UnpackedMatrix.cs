using System.Numerics;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Maps;

/// <summary>
/// A matrix that is read where the user keeps it. Packing or copying it would cost more than the one product that is wanted.
/// </summary>
internal abstract class UnpackedMatrix<T>(int rows, int columns)
    : FlatOperator<T>([columns], [rows], new(HasEntries: false, IsStencil: false, GridRank: -1))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static UnpackedMatrix<T> Of(SparseMatrix matrix) => new Sparse(matrix);

    public static UnpackedMatrix<T> Of(DataArray matrix) => new Dense(matrix);

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        if (use.Has(Use.Transposed))
        {
            Array.Clear(output, 0, Columns);
            for (int row = 0; row < Rows; row++) AddRow(row, input[row], output);
        }
        else
        {
            for (int row = 0; row < Rows; row++) output[row] = RowDot(row, input);
        }
    }

    protected abstract T RowDot(int row, T[] x);

    protected abstract void AddRow(int row, T scale, T[] x);

    private sealed class Sparse(SparseMatrix matrix) : UnpackedMatrix<T>(matrix.Rows, matrix.Columns)
    {
        protected override T RowDot(int row, T[] x) => SparseRows<T>.Dot(matrix, row, x);

        protected override void AddRow(int row, T scale, T[] x) => SparseRows<T>.Add(matrix, row, scale, x);
    }

    private sealed class Dense(DataArray matrix) : UnpackedMatrix<T>(matrix.Lengths[0], matrix.Lengths[1])
    {
        private readonly T[] entries = new T[matrix.Lengths[1]];

        protected override T RowDot(int row, T[] x) => DenseRows<T>.Dot(Row(row), x);

        protected override void AddRow(int row, T scale, T[] x) => DenseRows<T>.Add(Row(row), scale, x);

        private T[] Row(int row)
        {
            matrix.CopyTo<T>((long)row * Columns, entries);
            return entries;
        }
    }
}
