using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Compiler.Model.Maps;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Convolutions;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Blocks.Operators;

/// <summary>One of two arrays that are joined, with zeros in place of the other.</summary>
internal sealed class ConcatenateAlongHalf : ConcatenateAlongBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data)
    {
        int axis = data.AxisOf(0);
        (int[] own, int[] other) = (data.Input, data.Like!);
        if (own.Length == other.Length && Enumerable.Range(0, own.Length).All(each => each == axis || own[each] == other[each]))
        {
            return [.. own[..axis], checked(own[axis] + other[axis]), .. own[(axis + 1)..]];
        }

        throw new ArgumentException(
            $"ConcatenateAlong is to join arrays of shapes {Text.Of(own)} and {Text.Of(other)} along axis {data.Payload<int>(0)}, "
            + "but their other axes differ.");
    }

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int axis = data.AxisOf(0);
        int before = data.Opaque.Side == Side.After ? data.Like![axis] : 0;
        return IndexOperator<T>.Along(data.Input, axis, EdgeIndices.Of(data.Input[axis], before, OutputShape(data)[axis], EdgeRule.Zero));
    }
}
