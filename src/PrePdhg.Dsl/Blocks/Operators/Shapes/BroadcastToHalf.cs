using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Convolutions;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Blocks.Operators;

internal sealed class BroadcastToHalf : BroadcastToBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data)
    {
        if (data.Opaque.Transposed)
        {
            throw new ArgumentException("BroadcastTo.Adjoint cannot know which axes were repeated. Write SumAlong.");
        }

        int[] shape = data.Payload<int[]>(0);
        return Shapes.Broadcasts(data.Input, shape) ? shape : throw new ArgumentException(
            $"BroadcastTo cannot repeat an array of shape {Text.Of(data.Input)} to the shape {Text.Of(shape)}. "
            + "Counted from the last, each of its axes must have that length or the length 1.");
    }

    public double LikelyEntries(OperatorData data) => Shapes.Count(data.Payload<int[]>(0)) / 2;

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] shape = data.Payload<int[]>(0);
        int[] padded = [.. Enumerable.Repeat(1, shape.Length - data.Input.Length), .. data.Input];
        if (Enumerable.Range(0, shape.Length).Where(axis => padded[axis] != shape[axis]).ToArray() is [int grown])
        {
            return new DenseAxisOperator<T>(padded, shape, grown, [.. Enumerable.Repeat(T.One, shape[grown])]);
        }

        int[] steps = [.. padded.Zip(Shapes.StepsOf(padded), (length, step) => length == 1 ? 0 : step)];
        return IndexOperator<T>.Strided(data.Input, shape, steps);
    }
}
