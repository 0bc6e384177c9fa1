using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Spectral;

namespace PrePdhg.Blocks.Operators;

internal sealed class DctHalf : DctBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data) => data.AlongAxes(data.Payload<int>(0));

    public int? AxesOf(OperatorData data) => data.Payload<int>(0);

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] lengths = data.Input[^data.Payload<int>(0)..];
        int batch = Shapes.Size(data.Input) / Shapes.Size(lengths);
        var transform = new Dct<T>(lengths, batch);
        return new OrthogonalOperator<T>(data.Input, lengths.Length, transform.Forward, transform.Inverse);
    }
}
