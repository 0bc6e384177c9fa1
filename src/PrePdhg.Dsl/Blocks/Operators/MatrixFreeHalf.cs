using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Blocks.Operators;

internal sealed class MatrixFreeHalf : MatrixFreeBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data)
    {
        IMatrixFreeOperator map = data.Payload<IMatrixFreeOperator>(0);
        return data.Between(Shapes.Of(map.InputLengths), Shapes.Of(map.OutputLengths));
    }

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var user = new UserOperator<T>(data.Payload<IMatrixFreeOperator>(0));
        if (binder.TestsAdjoints) user.RequireAdjoint();
        return user;
    }
}
