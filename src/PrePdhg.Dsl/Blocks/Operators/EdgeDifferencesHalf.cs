using System.Numerics;
using PrePdhg.Binding;
using PrePdhg.Compiler.Blocks.Operators;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Written;

namespace PrePdhg.Blocks.Operators;

internal sealed class EdgeDifferencesHalf : EdgeDifferencesBlock, IOperatorHalf
{
    public int[] OutputShape(OperatorData data)
    {
        (int nodes, int edges) = (data.Payload<int>(2), data.Payload<int[]>(0).Length);
        (int takes, int gives) = data.Opaque.Transposed ? (edges, nodes) : (nodes, edges);
        if (data.Input[^1] == takes) return [.. data.Input[..^1], gives];
        return Shapes.Count(data.Input) == takes ? [gives] : throw new ArgumentException(
            $"EdgeDifferences takes {takes} entries, as a whole or along the last axis, but gets an array of shape {Text.Of(data.Input)}.");
    }

    public double LikelyEntries(OperatorData data) => 5.0 * data.Payload<int[]>(0).Length;

    public FlatOperator<T> Create<T>(OperatorData data, OperatorBinder<T> binder)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var rows = new RowWriter(data.Payload<int>(2));
        foreach ((int from, int to) in data.Payload<int[]>(0).Zip(data.Payload<int[]>(1)))
        {
            rows.Add(from, -1);
            rows.Add(to, 1);
            rows.EndRow();
        }

        SparseMatrix matrix = rows.ToMatrix();
        return data.Gives.Length == 1 || data.Takes.Length == 1
            ? new MatrixOperator<T>(new SparseKernel<T>(matrix, () => binder.Team))
            : new SparseAxisOperator<T>(data.Takes, data.Gives, data.Takes.Length - 1, matrix);
    }
}
