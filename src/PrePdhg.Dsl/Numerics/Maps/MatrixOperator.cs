using System.Numerics;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Maps;

internal sealed class MatrixOperator<T>(MatrixKernel<T> kernel)
    : FlatOperator<T>([kernel.Columns], [kernel.Rows], new(IsStencil: false, GridRank: -1))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public MatrixKernel<T> Kernel => kernel;

    public override double Bytes => kernel.HeldBytes;

    /// <summary>The operator's own matrix, or one found by applying it to each unit vector.</summary>
    public static MatrixKernel<T> KernelOf(FlatOperator<T> map, Team team)
    {
        if (map is MatrixOperator<T> matrix) return matrix.Kernel;
        if (map.ToMatrix() is { } entries) return new SparseKernel<T>(entries, () => team);
        List<int> rows = [];
        List<int> columns = [];
        List<double> values = [];
        (T[] unit, T[] column) = (new T[map.Columns], new T[map.Rows]);
        for (int j = 0; j < unit.Length; unit[j++] = T.Zero)
        {
            StopScope.Poll();
            unit[j] = T.One;
            map.Apply(unit, column, Use.Forward, team);
            for (int i = 0; i < column.Length; i++)
            {
                if (T.IsZero(column[i])) continue;
                rows.Add(i);
                columns.Add(j);
                values.Add(double.CreateTruncating(column[i]));
            }
        }

        return new SparseKernel<T>(SparseMatrix.FromTriplets(map.Rows, map.Columns, [.. rows], [.. columns], [.. values]), () => team);
    }

    public override void Apply(T[] input, T[] output, Use use, Team team) => kernel.Apply(input, output, use, team);

    public override int[] Link(int[] inputs, Use use, Links links)
    {
        int[] outputs = Unlinked(use);
        kernel.Link(inputs, outputs, use.Has(Use.Transposed), links);
        return outputs;
    }
}
