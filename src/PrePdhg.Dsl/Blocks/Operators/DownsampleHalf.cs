using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Convolutions;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Blocks.Operators;

internal sealed class DownsampleHalf : DownsampleBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data)
    {
        int factor = data.Payload<int>(0);
        return data.Resized(data.Payload<int>(1), (_, length) => data.Opaque.Transposed ? length * factor : ((length - 1) / factor) + 1);
    }

    public int? AxesOf(OperatorData data) => data.Payload<int>(1);

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int factor = data.Payload<int>(0);
        int[] Sources(int length) => Each.Of(((length - 1) / factor) + 1, kept => kept * factor);
        return new IndexOperator<T>(data.Takes, Array.ConvertAll(data.Takes[^data.Payload<int>(1)..], Sources));
    }
}
