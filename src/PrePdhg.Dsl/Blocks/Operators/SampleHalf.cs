using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Driver.Scaling;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Blocks.Operators;

internal sealed class SampleHalf : SampleBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data) => data.Between([data.Payload<int>(1)], [data.Payload<int[]>(0).Length]);

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T> => new MatrixOperator<T>(new SparseKernel<T>(Sampling(data.Payload<int[]>(0), data.Payload<int>(1)), binder.Team));

    private static SparseMatrix Sampling(int[] indices, int count)
    {
        int outside = Array.FindIndex(indices, index => index < 0 || index >= count);
        if (outside >= 0) throw new ArgumentException($"Index {indices[outside]} of Sample lies outside its {count} entries.", nameof(indices));
        return SparseMatrix.FromRows(count, [.. Enumerable.Range(0, indices.Length + 1)], indices, [.. Enumerable.Repeat(1.0, indices.Length)]);
    }
}
