using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Numerics.Written;
using PrePdhg.Threading;

namespace PrePdhg.Blocks.Stacking;

/// <summary>Writes any operator out as a sparse matrix, unless it has too many entries or they are too dear to find.</summary>
/// <param name="most">The most entries.</param>
/// <param name="team">For products.</param>
internal sealed class EntryReader(double most, Team team)
{
    /// <summary>The relative error of an entry that was itself computed.</summary>
    public const double EntryError = 2 * RowSystem.Epsilon;

    /// <summary>Products may visit this many numbers for each entry that is allowed.</summary>
    private const double VisitsPerEntry = 8;

    /// <summary>By a product with each unit vector, whatever that costs.</summary>
    public static SparseMatrix Probe(FlatOperator<double> map, Team team)
    {
        var transposed = new RowWriter(map.Rows);
        var unit = new double[map.Columns];
        var image = new double[map.Rows];
        for (int column = 0; column < map.Columns; column++)
        {
            StopScope.Poll();
            unit[column] = 1;
            map.Apply(unit, image, Use.Forward, team);
            unit[column] = 0;

            // A fast transform leaves rounding where an entry is zero.
            bool isTransform = map.Traits is { HasEntries: false, GridRank: >= 0 };
            double noise = isTransform ? EntryError * image.Max(Math.Abs) : 0;
            for (int row = 0; row < image.Length; row++)
            {
                if (Math.Abs(image[row]) > noise) transposed.Add(row, image[row]);
            }

            transposed.EndRow();
        }

        return transposed.ToMatrix().Transpose();
    }

    public SparseMatrix? Read(FlatOperator<double> map)
    {
        StopScope.Poll();
        SparseMatrix? matrix = map switch
        {
            _ when map.Rows > most => null,
            ChainOperator<double> chain => Product(chain.Factors()),
            SumOperator<double> sum => Read(sum.Left) is { } left && Read(sum.Right) is { } right ? Sum(left, right) : null,
            TransposedOperator<double> transposed => Read(transposed.Inner)?.Transpose(),
            MatrixOperator<double> { Kernel: SparseKernel<double> sparse } => sparse.Matrix,
            MatrixOperator<double> { Kernel: DenseKernel<double> dense } => Sparse(new WrittenDense(dense)),
            _ when WriteOut.HasEntries(map) => WriteOut.PatchesOf(map) is { } all ? Sparse(WriteOut.Stack([all], map.Columns)) : null,
            IEntrySource source => source.MostEntries <= most ? source.Entries() : null,
            _ => (double)map.Rows * map.Columns <= VisitsPerEntry * most ? Probe(map, team) : null,
        };
        return matrix?.EntryCount <= most ? matrix : null;
    }

    private static void AddRow(SparseMatrix matrix, int row, double factor, RowWriter target)
    {
        ReadOnlySpan<int> columns = matrix.ColumnsOf(row);
        ReadOnlySpan<double> values = matrix.ValuesOf(row);
        for (int e = 0; e < columns.Length; e++) target.Add(columns[e], factor * values[e]);
    }

    private static SparseMatrix Sum(SparseMatrix left, SparseMatrix right)
    {
        var sum = new RowWriter(left.Columns);
        for (int row = 0; row < left.Rows; row++)
        {
            AddRow(left, row, 1, sum);
            AddRow(right, row, 1, sum);
            sum.EndRow();
        }

        return sum.ToMatrix();
    }

    private SparseMatrix? Sparse(WrittenMatrix matrix)
    {
        double entries = 0;
        for (int row = 0; matrix is WrittenDense dense && row < matrix.Rows && entries <= most; row++)
        {
            entries += matrix.Columns - dense.Row(row).Count(0);
        }

        return entries <= most ? matrix.ToSparse() : null;
    }

    private SparseMatrix? Product(FlatOperator<double>[] factors)
    {
        SparseMatrix? product = Read(factors[0]);
        foreach (FlatOperator<double> factor in factors.Skip(1))
        {
            product = product is not null && Read(factor) is { } outer ? Product(outer, product) : null;
        }

        return product;
    }

    private SparseMatrix? Product(SparseMatrix outer, SparseMatrix inner)
    {
        double visits = 0;
        foreach (int between in outer.ColumnIndices.AsSpan(0, outer.EntryCount)) visits += inner.ColumnsOf(between).Length;
        if (visits > VisitsPerEntry * most) return null;

        var product = new RowWriter(inner.Columns);
        for (int row = 0; row < outer.Rows; row++)
        {
            ReadOnlySpan<int> columns = outer.ColumnsOf(row);
            ReadOnlySpan<double> values = outer.ValuesOf(row);
            for (int e = 0; e < columns.Length; e++) AddRow(inner, columns[e], values[e], product);
            product.EndRow();
        }

        return product.ToMatrix();
    }
}
