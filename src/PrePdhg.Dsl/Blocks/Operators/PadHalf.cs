using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Numerics.Convolutions;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Blocks.Operators;

internal sealed class PadHalf : PadBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data) => data.Widened(data.Payload<int>(2), data.Payload<int>(0));

    public int? AxesOf(OperatorData data) => data.Payload<int>(2);

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int width = data.Payload<int>(0);
        int[] Sources(int length) => EdgeIndices.Of(length, before: width, count: length + (2 * width), (EdgeRule)data.Node[1].Integer);
        return new IndexOperator<T>(data.Takes, Array.ConvertAll(data.Takes[^data.Payload<int>(2)..], Sources));
    }
}
