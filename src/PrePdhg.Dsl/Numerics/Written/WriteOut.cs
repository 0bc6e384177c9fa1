using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Written;

/// <summary>Finds the entries of operators that are made of matrices, stencils, sums, selections and weights.</summary>
internal static class WriteOut
{
    /// <summary>From this share of entries that are not zero, dense storage is quicker.</summary>
    private const double DenseShare = 0.25;

    /// <summary>A product of two matrices is only formed if it takes no more multiplications than this many times their entries.</summary>
    private const double MostGrowth = 8;

    /// <summary>An operator that keeps no matrix is written out if it has at most this many entries for each row and column.</summary>
    private const double FewEntries = 8;

    /// <summary>A matrix along an axis is also written out if that gives no more than this many in all.</summary>
    private const double SmallOperator = 1 << 20;

    /// <summary>Whether the entries of all its parts can be had.</summary>
    public static bool HasEntries(FlatOperator<double> map) => map switch
    {
        TransposedOperator<double> transposed => transposed.Inner is MatrixOperator<double> || HasFewEntries(transposed.Inner),
        IEntrySource => HasFewEntries(map),
        ChainOperator<double> chain => chain.Factors().All(HasEntries),
        SumOperator<double> sum => HasEntries(sum.Left) && HasEntries(sum.Right),
        ConcatenatedOperator<double> joined => joined.Members.All(HasEntries),
        ReshapeOperator<double> => true,
        _ => map is MatrixOperator<double> or StencilOperator<double> or DiagonalOperator<double> or SliceOperator<double>,
    };

    /// <summary>The summands of such an operator. None if a product in it would fill in.</summary>
    public static Patch[]? PatchesOf(FlatOperator<double> map, int firstColumn = 0) =>
        Apply(map, [new Patch(null, map.Columns, firstColumn)]);

    /// <summary>The same for the operator after others.</summary>
    public static Patch[]? PatchesOf(FlatOperator<double> map, Patch[] input) => Apply(map, input);

    /// <summary>The same for a matrix after others.</summary>
    public static Patch[]? PatchesOf(SparseMatrix matrix, Patch[] input) => Multiply(new WrittenSparse(matrix), input);

    /// <summary>The operators one below the other. A single plain matrix is not copied.</summary>
    public static WrittenMatrix Stack(Patch[][] maps, int columns)
    {
        if (maps is [[{ IsPlain: true, Matrix: { } only }]] && only.Columns == columns) return only;

        int rows = maps.Sum(map => map[0].Rows);
        double size = (double)rows * columns;
        double entries = maps.SelectMany(map => map).Sum(patch => patch.Entries);
        bool isDense = size <= Array.MaxLength && entries >= DenseShare * size;
        return isDense ? StackDense(maps, rows, columns) : StackSparse(maps, columns);
    }

    // Sums along an axis and selections have an entry or so for each row and column. A blur is left to its own products.
    private static bool HasFewEntries(FlatOperator<double> map) =>
        map is IEntrySource source && !map.Traits.IsBlur && source.MostEntries <= MostEntriesOf(map);

    private static double MostEntriesOf(FlatOperator<double> map) =>
        Math.Max(FewEntries * ((double)map.Rows + map.Columns), map is AxisOperator<double> ? SmallOperator : 0);

    private static Patch[]? Apply(FlatOperator<double> map, Patch[]? input) => input is null ? null : map switch
    {
        ReshapeOperator<double> => input,
        SliceOperator<double> slice when slice.Rows == slice.Columns => input,
        SliceOperator<double> slice => [new Patch(null, slice.Rows, input[0].FirstColumn + slice.Start)],
        DiagonalOperator<double> diagonal => Array.ConvertAll(input, patch => patch.Times(diagonal.Weights)),
        ChainOperator<double> chain => chain.Factors().Aggregate((Patch[]?)input, (patches, factor) => Apply(factor, patches)),
        SumOperator<double> sum => (Apply(sum.Left, input), Apply(sum.Right, input)) is ({ } left, { } right) ? [.. left, .. right] : null,
        ConcatenatedOperator<double> joined => Concatenate(joined) is { } matrix ? Multiply(matrix, input) : null,
        _ => Multiply(MatrixOf(map), input),
    };

    private static WrittenSparse? Concatenate(ConcatenatedOperator<double> joined)
    {
        Patch[]?[] members = Array.ConvertAll(joined.Members, member => PatchesOf(member));
        if (members.Contains(null)) return null;

        var target = new RowWriter(joined.Columns);
        int components = joined.Layout.Components;
        for (int c = 0; c < components; c++)
        {
            foreach (Patch[] member in members.OfType<Patch[]>())
            {
                int rows = member[0].Rows / components;
                for (int row = c * rows; row < (c + 1) * rows; row++)
                {
                    foreach (Patch patch in member) patch.WriteRow(row, 1, target);
                    target.EndRow();
                }
            }
        }

        return new WrittenSparse(target.ToMatrix());
    }

    private static WrittenMatrix MatrixOf(FlatOperator<double> leaf) => leaf switch
    {
        MatrixOperator<double> { Kernel: DenseKernel<double> dense } => new WrittenDense(dense),
        MatrixOperator<double> { Kernel: SparseKernel<double> sparse } => new WrittenSparse(sparse.Matrix),
        TransposedOperator<double> { Inner: var inner } =>
            MatrixOf(inner).PickColumns(Each.Of(inner.Columns, j => j), Each.Of(inner.Rows, _ => 1.0), spare: null, Team.Solo),
        IEntrySource source => new WrittenSparse(source.Entries()),
        _ => new WrittenSparse(((StencilOperator<double>)leaf).Entries()),
    };

    private static Patch[]? Multiply(WrittenMatrix matrix, Patch[] input)
    {
        if (input.All(patch => patch.Matrix is null))
        {
            return Array.ConvertAll(input, patch => new Patch(matrix, matrix.Rows, patch.FirstColumn) { ColumnScales = patch.RowScales });
        }

        SparseMatrix outer = matrix.ToSparse();
        double inner = input.Sum(patch => patch.Entries);
        if (outer.EntryCount * inner / outer.Columns > MostGrowth * (outer.EntryCount + inner)) return null;

        var product = new RowWriter(input.Max(patch => patch.FirstColumn + (patch.Matrix?.Columns ?? patch.Rows)));
        for (int row = 0; row < outer.Rows; row++)
        {
            for (int e = outer.RowStarts[row]; e < outer.RowStarts[row + 1]; e++)
            {
                foreach (Patch patch in input) patch.WriteRow(outer.ColumnIndices[e], outer.Values[e], product);
            }

            product.EndRow();
        }

        return [new Patch(new WrittenSparse(product.ToMatrix()), outer.Rows, 0)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static WrittenDense StackDense(Patch[][] maps, int rows, int columns)
    {
        double[] entries = LargeArrays.Uninitialized<double>(rows * columns, pinned: false);
        int next = 0;
        foreach (Patch[] map in maps)
        {
            for (int row = 0; row < map[0].Rows; row++)
            {
                Span<double> target = entries.AsSpan(next++ * columns, columns);
                target.Clear();
                foreach (Patch patch in map) patch.AddRow(row, target);
            }
        }

        return new WrittenDense(entries, rows, columns) { OwnBytes = (double)sizeof(double) * entries.Length };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static WrittenSparse StackSparse(Patch[][] maps, int columns)
    {
        var target = new RowWriter(columns);
        foreach (Patch[] map in maps)
        {
            for (int row = 0; row < map[0].Rows; row++)
            {
                foreach (Patch patch in map) patch.WriteRow(row, 1, target);
                target.EndRow();
            }
        }

        SparseMatrix all = target.ToMatrix();
        return new WrittenSparse(all) { OwnBytes = ((double)WrittenSparse.EntryBytes * all.EntryCount) + ((double)sizeof(int) * all.Rows) };
    }
}
