using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Spectral;

namespace PrePdhg.Blocks.Operators;

internal sealed class WaveletHalf : WaveletBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data) => data.AlongAxes(data.Payload<int>(2));

    public int? AxesOf(OperatorData data) => data.Payload<int>(2);

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] lengths = data.Input[^data.Payload<int>(2)..];
        int batch = Shapes.Size(data.Input) / Shapes.Size(lengths);
        var transform = new Wavelet<T>(lengths, batch, data.Payload<int>(1), data.Payload<int>(0));
        return new OrthogonalOperator<T>(data.Input, lengths.Length, transform.Forward, transform.Inverse);
    }
}
