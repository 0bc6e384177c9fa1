using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Convolutions;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Blocks.Operators;

internal sealed class ConvolutionHalf : ConvolutionBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data)
    {
        bool shrinks = (EdgeRule)EdgesOf(data.Node) == EdgeRule.Unknown;
        return data.Grown([.. data.Arguments.Lengths(data.Node[0]).Select(length => shrinks ? 1L - length : 0)]);
    }

    public int? AxesOf(OperatorData data) => data.Arguments.Lengths(data.Node[0]).Length;

    public double LikelyEntries(OperatorData data) => ConvolutionOperator<double>.ArraysFor(KernelOf(data)) * Shapes.Count(data.Takes);

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T> => ConvolutionOperator<T>.Create(data.Takes, KernelOf(data));

    private static ConvolutionKernel KernelOf(OperatorData data)
    {
        DataArray given = data.Arguments.Array(new Argument(data.Node[0], "kernel of Convolution", Rule.Finite)
        {
            ComplexRemedy = "It acts on real and imaginary parts alike. For b + ic, write Convolution(b) + (Convolution(c) >> ComplexWeights(i))",
        });
        return new ConvolutionKernel(given.ToArray<double>(), given.Lengths, (EdgeRule)EdgesOf(data.Node));
    }
}
