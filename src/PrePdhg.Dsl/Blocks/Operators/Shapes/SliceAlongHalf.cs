using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Convolutions;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Blocks.Operators;

internal sealed class SliceAlongHalf : SliceAlongBlock, IOperatorHalf
{
    /// <summary>A range as numbers, in which a place from the end is its bitwise complement.</summary>
    public static int[] NumbersOf(Range range) =>
        Array.ConvertAll([range.Start, range.End], index => index.IsFromEnd ? ~index.Value : index.Value);

    public int[] OutputShape(OperatorData data)
    {
        int axis = data.AxisOf(0);
        int length = data.Opaque.Transposed ? LengthBefore(data, data.Input[axis]) : Place(data, data.Input[axis]).Count;
        return [.. data.Input[..axis], length, .. data.Input[(axis + 1)..]];
    }

    public int? AxesOf(OperatorData data) => data.Payload<int>(0) is < 0 and var axis ? -axis : null;

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (int first, int count) = Place(data, data.Takes[data.AxisOf(0)]);
        return IndexOperator<T>.Along(data.Takes, data.AxisOf(0), [.. Enumerable.Range(first, count)]);
    }

    private static int LengthBefore(OperatorData data, int length) => data.Payload<int[]>(1) is [>= 0 and int start, < 0 and int end]
        ? checked(start + length + ~end)
        : throw new ArgumentException("SliceAlong.Adjoint cannot know how long the axis was. Count the end from the end, as in 2..^3.");

    private static (int First, int Count) Place(OperatorData data, int length)
    {
        int[] numbers = data.Payload<int[]>(1);
        int[] places = Array.ConvertAll(numbers, number => number < 0 ? length - ~number : number);
        if (places[0] >= 0 && places[0] < places[1] && places[1] <= length) return (places[0], places[1] - places[0]);

        string range = string.Join("..", numbers.Select(number => number < 0 ? Index.FromEnd(~number) : Index.FromStart(number)));
        throw new ArgumentException(
            $"SliceAlong is to take {range} of axis {data.Payload<int>(0)} of an array of shape {Text.Of(data.Input)}, "
            + "which is empty or reaches outside.");
    }
}
