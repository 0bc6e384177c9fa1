using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Convolutions;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Blocks.Operators;

internal sealed class TransposeAxesHalf : TransposeAxesBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data) => Swapped(data.Input, data);

    public int? AxesOf(OperatorData data) =>
        Math.Max(data.Payload<int>(0), data.Payload<int>(1)) < 0 ? -Math.Min(data.Payload<int>(0), data.Payload<int>(1)) : null;

    public double LikelyEntries(OperatorData data) => Shapes.Count(data.Input) / 2;

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        IndexOperator<T>.Strided(data.Takes, Swapped(data.Takes, data), Swapped(Shapes.StepsOf(data.Takes), data));

    private static int[] Swapped(int[] numbers, OperatorData data)
    {
        int[] swapped = [.. numbers];
        (swapped[data.AxisOf(0)], swapped[data.AxisOf(1)]) = (numbers[data.AxisOf(1)], numbers[data.AxisOf(0)]);
        return swapped;
    }
}
