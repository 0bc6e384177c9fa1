using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Projections;

namespace PrePdhg.Blocks.Operators;

internal sealed class MatrixHalf : MatrixBlock, IOperatorHalf
{
    private const string Role = "matrix";

    public int[] OutputShape(OperatorData data) => data.Payload<object>(0) switch
    {
        SparseMatrix sparse => data.Between([sparse.Columns], [sparse.Rows], Role),
        DataArray { Lengths: [var rows, var columns] } => data.Between([columns], [rows], Role),
        var other =>
            throw data.Arguments.Error(ArgumentOf(data), $"has shape {Text.Of(((DataArray)other).Lengths)}; it must have two axes"),
    };

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (data.Payload<object>(0) is not SparseMatrix sparse)
        {
            DataArray dense = data.Arguments.Array(ArgumentOf(data));
            if (binder.IsForOneProduct) return UnpackedMatrix<T>.Of(dense);
            double[] entries = LargeArrays.Uninitialized<double>(dense.Count, pinned: false);
            dense.CopyTo<double>(0, entries);
            return new MatrixOperator<T>(new DenseKernel<T>(entries, dense.Lengths[0], dense.Lengths[1]));
        }

        if (sparse.Geometry is { } scan) return Projector<T>.Of(scan, [sparse.Columns], [sparse.Rows]);
        if (binder.IsForOneProduct) return UnpackedMatrix<T>.Of(sparse);

        // Its entries were found finite when it was made, which leaves the range of single precision.
        if (data.Arguments.Precision.IsSingle && sparse.EntryCount > 0)
        {
            data.Arguments.Check(ArgumentOf(data), TensorPrimitives.MaxMagnitude<double>(sparse.Values.AsSpan(0, sparse.EntryCount)));
        }

        return new MatrixOperator<T>(new SparseKernel<T>(sparse, () => binder.Team));
    }

    private static Argument ArgumentOf(OperatorData data) => new(data.Node[0], Role, Rule.Finite);
}
