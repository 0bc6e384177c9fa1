using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Blocks.Operators;

internal sealed class ConvolutionHalf : ConvolutionBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data) => data.AlongAxes(data.Arguments.Lengths(data.Node[0]).Length);

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        DataArray kernel = data.Arguments.Array(new Argument(data.Node[0], "kernel of Convolution", Rule.Finite));
        return new ConvolutionOperator<T>(data.Input, kernel);
    }
}
