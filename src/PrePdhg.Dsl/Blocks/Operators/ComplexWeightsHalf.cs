using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Blocks.Operators;

internal sealed class ComplexWeightsHalf : ComplexWeightsBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data)
    {
        data.Arguments.RequireFill(WeightsOf(data), [2, .. data.Input]);
        return data.Input;
    }

    public double LikelyEntries(OperatorData data) => 2 * Shapes.Count(data.Input);

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] shape = [2, .. data.Input];
        return new ComplexProduct<T>(shape, shape, data.Arguments.Snapshot(WeightsOf(data), shape));
    }

    private static Argument WeightsOf(OperatorData data) =>
        new(data.Node[0], "weights of ComplexWeights", Rule.Finite) { IsOnComplex = true };
}
