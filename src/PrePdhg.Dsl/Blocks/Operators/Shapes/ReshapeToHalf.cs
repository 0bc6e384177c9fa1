using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Blocks.Operators;

internal sealed class ReshapeToHalf : ReshapeToBlock, IOperatorHalf
{
    // Like that of a matrix, its adjoint gives a vector.
    public int[] OutputShape(OperatorData data)
    {
        int[] shape = data.Payload<int[]>(0);
        if (Shapes.Count(shape) == Shapes.Count(data.Input)) return data.Opaque.Transposed ? [Shapes.Size(shape)] : shape;
        throw new ArgumentException(
            $"ReshapeTo is to give the {Shapes.Count(shape)} entries of the shape {Text.Of(shape)}, "
            + $"but gets an array of shape {Text.Of(data.Input)} with {Shapes.Count(data.Input)}.");
    }

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T> => new ReshapeOperator<T>(data.Takes, data.Payload<int[]>(0));
}
