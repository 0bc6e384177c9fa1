using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;

namespace PrePdhg.Blocks.Operators;

internal sealed class InterceptHalf : InterceptBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data) => data.Like!;

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder) where T : unmanaged, IFloatingPointIeee754<T>
    {
        var ones = new double[Shapes.Size(data.Like!)];
        Array.Fill(ones, 1);
        return new MatrixOperator<T>(new DenseKernel<T>(ones, ones.Length, 1));
    }
}
