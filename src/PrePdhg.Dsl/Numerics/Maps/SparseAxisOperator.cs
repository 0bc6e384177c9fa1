using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Maps;

/// <summary>A sparse matrix along one axis. Its adjoint reads a transposed copy, so that no two threads write to one entry.</summary>
internal sealed class SparseAxisOperator<T> : AxisOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SparseMatrix matrix;
    private readonly ParallelRange lines;
    private (SparseMatrix Matrix, T[] Input, T[] Output, bool IsAbsolute) product;

    public SparseAxisOperator(int[] inputShape, int[] outputShape, int axis, SparseMatrix matrix)
        : base(inputShape, outputShape, axis)
    {
        this.matrix = matrix;
        lines = new ParallelRange(WriteLines);
    }

    public override double Bytes => (double)WrittenSparse.EntryBytes * matrix.EntryCount;

    public override double MostEntries => (double)Items * Stride * matrix.EntryCount;

    private SparseMatrix Transpose => field ??= matrix.Transpose();

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        product = (use.Has(Use.Transposed) ? Transpose : matrix, input, output, use.Has(Use.Absolute));
        lines.Run(Items * product.Matrix.Rows, (long)Stride * (1 + (matrix.EntryCount / product.Matrix.Rows)), team);
        product = default;
    }

    protected override (int Column, double Value)[] EntriesOf(int row) =>
        [.. matrix.ColumnsOf(row).ToArray().Zip(matrix.ValuesOf(row).ToArray()).Where(entry => entry.Second != 0)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteLines(int start, int stop, int thread)
    {
        (SparseMatrix rows, T[] input, T[] output, bool isAbsolute) = product;
        for (int line = start; line < stop; line++)
        {
            (int item, int row) = Math.DivRem(line, rows.Rows);
            ReadOnlySpan<T> source = input.AsSpan(item * rows.Columns * Stride, rows.Columns * Stride);
            Span<T> target = output.AsSpan(line * Stride, Stride);
            ReadOnlySpan<int> columns = rows.ColumnsOf(row);
            ReadOnlySpan<double> values = rows.ValuesOf(row);
            target.Clear();
            T sum = T.Zero;
            for (int e = 0; e < values.Length; e++)
            {
                T value = T.CreateTruncating(isAbsolute ? Math.Abs(values[e]) : values[e]);
                if (target.Length == 1) sum += value * source[columns[e]];
                else DenseRows<T>.Add(source.Slice(columns[e] * Stride, Stride), value, target);
            }

            target[0] += sum;
        }
    }
}
