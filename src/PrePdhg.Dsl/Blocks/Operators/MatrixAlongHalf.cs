using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Blocks.Operators;

internal sealed class MatrixAlongHalf : MatrixAlongBlock, IOperatorHalf
{
    /// <summary>The shape of the output, for a matrix of any kind.</summary>
    public static int[] ShapeAfter(OperatorData data)
    {
        int[] lengths = data.Payload<object>(0) is SparseMatrix sparse
            ? [sparse.Rows, sparse.Columns]
            : data.Arguments.Lengths(data.Node[0]);
        if (lengths is not [> 0 and int rows, int columns])
        {
            throw data.Arguments.Error(MatrixOf(data), $"has shape {Text.Of(lengths)}; it must have two axes");
        }

        int axis = data.AxisOf(1);
        (int takes, int gives) = data.Opaque.Transposed ? (rows, columns) : (columns, rows);
        if (data.Input[axis] == takes) return [.. data.Input[..axis], gives, .. data.Input[(axis + 1)..]];
        throw data.Arguments.Error(
            MatrixOf(data), $"takes {takes} entries, but axis {axis} of an array of shape {Text.Of(data.Input)} has {data.Input[axis]}");
    }

    public static Argument MatrixOf(OperatorData data) => new(data.Node[0], "matrix of MatrixAlong", Rule.Finite)
    {
        ComplexRemedy = "Pass a complex matrix as a Tensor<Complex> or a Complex[,], and not as Values",
    };

    public int[] OutputShape(OperatorData data) => ShapeAfter(data);

    public double LikelyEntries(OperatorData data) =>
        data.Payload<object>(0) is SparseMatrix sparse ? 1.5 * sparse.EntryCount : Shapes.Count(data.Arguments.Lengths(data.Node[0]));

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T> => data.Payload<object>(0) is SparseMatrix sparse
        ? new SparseAxisOperator<T>(data.Takes, data.Gives, data.AxisOf(1), sparse)
        : new DenseAxisOperator<T>(data.Takes, data.Gives, data.AxisOf(1), data.Arguments.Array(MatrixOf(data)).ToArray<T>());
}

/// <summary>B + iC, as B on both parts plus C on both parts with a quarter turn.</summary>
internal sealed class ComplexMatrixAlongHalf : ComplexMatrixAlongBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data) => MatrixAlongHalf.ShapeAfter(data);

    public double LikelyEntries(OperatorData data) => 2 * Shapes.Count(data.Arguments.Lengths(data.Node[0]));

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T[] parts = data.Arguments.Array(MatrixAlongHalf.MatrixOf(data) with { IsOnComplex = true }).ToArray<T>();
        int[] gives = [2, .. data.Gives];
        DenseAxisOperator<T> OnBothParts(T[] entries) => new([2, .. data.Takes], gives, data.AxisOf(1) + 1, entries);

        var quarterTurn = new DenseAxisOperator<T>(gives, gives, axis: 0, [T.Zero, -T.One, T.One, T.Zero]);
        var imaginary = new ChainOperator<T>(OnBothParts(parts[(parts.Length / 2)..]), quarterTurn);
        return new SumOperator<T>(OnBothParts(parts[..(parts.Length / 2)]), imaginary, gives);
    }
}
