using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Numerics.Convolutions;
using PrePdhg.Numerics.Maps;

namespace PrePdhg.Blocks.Operators;

internal sealed class SampleHalf : SampleBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data) => data.Between([data.Payload<int>(1)], [data.Payload<int[]>(0).Length]);

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T> =>
            new IndexOperator<T>([data.Payload<int>(1)], [Checked(data.Payload<int[]>(0), data.Payload<int>(1))]);

    private static int[] Checked(int[] indices, int count)
    {
        int outside = Array.FindIndex(indices, index => index < 0 || index >= count);
        if (outside >= 0)
        {
            throw new ArgumentException($"Index {indices[outside]} of Sample lies outside its {count} entries.", nameof(indices));
        }

        return indices;
    }
}
