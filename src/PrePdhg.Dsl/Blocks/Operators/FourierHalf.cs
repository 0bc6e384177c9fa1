using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Spectral;

namespace PrePdhg.Blocks.Operators;

internal sealed class FourierHalf : FourierBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data) => data.AlongAxes(data.Payload<int>(0));

    public int? AxesOf(OperatorData data) => data.Payload<int>(0);

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T> => Create<T>(data.Input, data.Payload<int>(0), isCentred: data.Node[1].Integer == 1);

    private static OrthogonalOperator<T> Create<T>(int[] shape, int axes, bool isCentred)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] lengths = shape[^axes..];
        var transform = new ComplexFft<T>(lengths, Shapes.Size(shape) / Shapes.Size(lengths), isCentred);

        // It mixes the parts, so it is no operator on trailing axes alone.
        return new OrthogonalOperator<T>([2, .. shape], dimensions: -1, transform.Forward, transform.Inverse)
        {
            OfItem = count => shape.Length > axes && shape[0] == count ? Create<T>(shape[1..], axes, isCentred) : null,
        };
    }
}
