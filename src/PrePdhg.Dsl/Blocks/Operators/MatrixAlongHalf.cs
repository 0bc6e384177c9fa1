using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Blocks.Operators;

internal sealed class MatrixAlongHalf : MatrixAlongBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data)
    {
        int[] lengths = data.Arguments.Lengths(data.Node[0]);
        if (lengths is not [int rows, int columns])
        {
            throw data.Arguments.Error(MatrixOf(data), $"has shape {Text.Of(lengths)}; it must have two axes");
        }

        int axis = data.AxisOf(1);
        (int takes, int gives) = data.Opaque.Transposed ? (rows, columns) : (columns, rows);
        if (data.Input[axis] == takes) return [.. data.Input[..axis], gives, .. data.Input[(axis + 1)..]];
        throw data.Arguments.Error(
            MatrixOf(data), $"takes {takes} entries, but axis {axis} of an array of shape {Text.Of(data.Input)} has {data.Input[axis]}");
    }

    public double LikelyEntries(OperatorData data) => Shapes.Count(data.Arguments.Lengths(data.Node[0]));

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] gives = data.Opaque.Transposed ? data.Input : OutputShape(data);
        return new AxisOperator<T>(data.Takes, gives, data.AxisOf(1), data.Arguments.Array(MatrixOf(data)).ToArray<T>());
    }

    private static Argument MatrixOf(OperatorData data) => new(data.Node[0], "matrix of MatrixAlong", Rule.Finite)
    {
        ComplexRemedy = "It acts on real and imaginary parts alike. For B + iC, write MatrixAlong(B, axis) + (MatrixAlong(C, axis) >> ComplexWeights(i))",
    };
}
