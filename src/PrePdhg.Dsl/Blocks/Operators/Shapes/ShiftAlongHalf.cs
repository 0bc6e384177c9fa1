using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Numerics.Convolutions;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Blocks.Operators;

internal sealed class ShiftAlongHalf : ShiftAlongBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data)
    {
        data.Axis(data.Node[0].Integer);
        return data.Input;
    }

    public int? AxesOf(OperatorData data) => data.Node[0].Integer is < 0 and var axis ? -axis : null;

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int axis = data.Axis(data.Node[0].Integer);
        int length = data.Input[axis];
        int[] sources = EdgeIndices.Of(length, before: data.Node[1].Integer, length, (EdgeRule)data.Node[2].Integer);
        return IndexOperator<T>.Along(data.Input, axis, sources);
    }
}
