using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Maps;

/// <summary>A matrix applied to every line along one axis.</summary>
internal sealed class AxisOperator<T> : FlatOperator<T>, IEntrySource
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] entries;
    private readonly int length;
    private readonly int newLength;
    private readonly int stride;

    /// <param name="inputShape">What it takes.</param>
    /// <param name="outputShape">What it gives.</param>
    /// <param name="axis">The axis, in the input.</param>
    /// <param name="entries">The matrix, row by row.</param>
    public AxisOperator(int[] inputShape, int[] outputShape, int axis, T[] entries)
        : base(inputShape, outputShape, new(IsStencil: false, GridRank: -1))
    {
        this.entries = entries;
        length = inputShape[axis];
        newLength = entries.Length / length;
        stride = Shapes.Size(inputShape.AsSpan(axis + 1));
    }

    public override double Bytes => (double)entries.Length * Unsafe.SizeOf<T>();

    public double MostEntries => (double)Rows * length;

    private int Items => Columns / length / stride;

    private T[] Sizes => field ??= Array.ConvertAll(entries, T.Abs);

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        T[] matrix = use.Has(Use.Absolute) ? Sizes : entries;
        Array.Clear(output, 0, CountOut(use));
        for (int line = 0; line < Items * newLength; line++)
        {
            ReadOnlySpan<T> row = matrix.AsSpan(line % newLength * length, length);
            int first = line / newLength * length * stride;
            if (use.Has(Use.Transposed)) Spread(row, input.AsSpan(line * stride, stride), output.AsSpan(first, length * stride));
            else Gather(row, input.AsSpan(first, length * stride), output.AsSpan(line * stride, stride));
        }
    }

    public override int[] Link(int[] inputs, Use use, Links links)
    {
        int[] outputs = Unlinked(use);
        for (int row = 0; row < Rows; row++)
        {
            for (int k = 0; k < length; k++)
            {
                if (!T.IsZero(EntryOf(row, k))) links.Pass(row, ColumnOf(row, k), use.Has(Use.Transposed), inputs, outputs);
            }
        }

        return outputs;
    }

    public SparseMatrix Entries()
    {
        var matrix = new RowWriter(Columns);
        for (int row = 0; row < Rows; row++)
        {
            for (int k = 0; k < length; k++) matrix.Add(ColumnOf(row, k), double.CreateTruncating(EntryOf(row, k)));
            matrix.EndRow();
        }

        return matrix.ToMatrix();
    }

    private T EntryOf(int row, int k) => entries[(row / stride % newLength * length) + k];

    private int ColumnOf(int row, int k) => (((row / stride / newLength * length) + k) * stride) + (row % stride);

    private void Gather(ReadOnlySpan<T> row, ReadOnlySpan<T> item, Span<T> result)
    {
        if (stride == 1) result[0] = T.CreateTruncating(Sums.Dot(row, item));
        else for (int k = 0; k < length; k++) TensorPrimitives.MultiplyAdd(item.Slice(k * stride, stride), row[k], result, result);
    }

    private void Spread(ReadOnlySpan<T> row, ReadOnlySpan<T> result, Span<T> item)
    {
        if (stride == 1) TensorPrimitives.MultiplyAdd(row, result[0], item, item);
        else
        {
            for (int k = 0; k < length; k++)
            {
                TensorPrimitives.MultiplyAdd(result, row[k], item.Slice(k * stride, stride), item.Slice(k * stride, stride));
            }
        }
    }
}
