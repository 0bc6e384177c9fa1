using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Blocks.Operators;

internal sealed class SumAlongHalf : SumAlongBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data)
    {
        if (data.Opaque.Transposed)
        {
            throw new ArgumentException("SumAlong.Adjoint cannot know how long the axis was. Write MatrixAlong with a column of ones.");
        }

        int axis = data.AxisOf(0);
        return data.Input.Length == 1 ? [1] : [.. data.Input[..axis], .. data.Input[(axis + 1)..]];
    }

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new DenseAxisOperator<T>(data.Input, OutputShape(data), data.AxisOf(0), [.. Enumerable.Repeat(T.One, data.Input[data.AxisOf(0)])]);
}
