using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Numerics.Arrays;
using PrePdhg.Numerics.Maps;
using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Convolutions;

/// <summary>Picks entries along each trailing axis by a table, as padding, cropping and downsampling do.</summary>
internal sealed class IndexOperator<T> : FlatOperator<T>, IEntrySource
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SparseMatrix rows;
    private readonly SparseMatrix transposedRows;
    private readonly int[] columns;
    private readonly int width;
    private readonly ParallelRange picking;
    private readonly ParallelRange spreading;
    private T[] from = [];
    private T[] to = [];

    /// <param name="shape">The input's.</param>
    /// <param name="sources">For each trailing axis, the index that each output takes, or <see cref="EdgeIndices.None"/>.</param>
    public IndexOperator(int[] shape, int[][] sources)
        : this(shape, [.. shape[..^sources.Length], .. sources.Select(axis => axis.Length)], shape, sources)
    {
    }

    // The tables are for another shape of the same entries.
    private IndexOperator(int[] inputShape, int[] outputShape, int[] shape, int[][] sources)
        : base(inputShape, outputShape, new(IsStencil: false, GridRank: -1))
    {
        int[] leading = shape[^sources.Length..^1];
        rows = RowMixture.Of(leading, sources[..^1], window: Array.ConvertAll(leading, _ => 1), weights: [1]);
        transposedRows = rows.Transpose();
        columns = sources[^1];
        width = shape[^1];
        picking = new ParallelRange(Pick);
        spreading = new ParallelRange(Spread);
        KnownNorm = Math.Sqrt(sources.Aggregate(1.0, (product, axis) => product * MostRepeats(axis)));
    }

    public override double? KnownNorm { get; }

    public double MostEntries => Rows;

    /// <summary>With a table for one axis, which may be any.</summary>
    public static IndexOperator<T> Along(int[] shape, int axis, int[] sources)
    {
        int[] output = [.. shape[..axis], sources.Length, .. shape[(axis + 1)..]];
        int items = Shapes.Size(shape.AsSpan(0, axis));
        int stride = Shapes.Size(shape.AsSpan(axis + 1));
        return stride == 1
            ? new(shape, output, [items, shape[axis]], [sources])
            : new(shape, output, [items, shape[axis], stride], [sources, [.. Enumerable.Range(0, stride)]]);
    }

    /// <summary>The view of an array in which a step along each axis of the output is a step of so many entries.</summary>
    public static IndexOperator<T> Strided(int[] inputShape, int[] outputShape, int[] steps)
    {
        int[] sources = [0];
        foreach ((int length, int step) in outputShape.Zip(steps))
        {
            int[] outer = sources;
            sources = Each.Of(outer.Length * length, place => outer[place / length] + (place % length * step));
        }

        return new(inputShape, outputShape, [Shapes.Size(inputShape)], [sources]);
    }

    public override void Apply(T[] input, T[] output, Use use, Team team)
    {
        (from, to) = (input, output);
        if (use.Has(Use.Transposed)) spreading.Run(Columns / width, width, team);
        else picking.Run(Rows / columns.Length, columns.Length, team);
        (from, to) = ([], []);
    }

    public override int[] Link(int[] inputs, Use use, Links links)
    {
        int[] outputs = Unlinked(use);
        for (int entry = 0; entry < Rows; entry++)
        {
            if (SourceOf(entry) is { } source) links.Pass(entry, source, use.Has(Use.Transposed), inputs, outputs);
        }

        return outputs;
    }

    public override SparseMatrix ToMatrix() => Entries();

    public SparseMatrix Entries()
    {
        int[] filled = [.. Enumerable.Range(0, Rows).Where(entry => SourceOf(entry) is not null)];
        return SparseMatrix.FromTriplets(
            Rows,
            Columns,
            filled,
            Array.ConvertAll(filled, entry => SourceOf(entry)!.Value),
            Array.ConvertAll(filled, _ => 1.0));
    }

    private static int MostRepeats(int[] axis)
    {
        var repeats = new int[axis.Max() + 2];
        foreach (int index in axis) repeats[index + 1] += index == EdgeIndices.None ? 0 : 1;
        return repeats.Max();
    }

    private int? SourceOf(int entry) => columns[entry % columns.Length] is >= 0 and var column
        ? StartOfSource(entry / columns.Length) + column
        : null;

    private int? StartOfSource(int row)
    {
        (int item, int inItem) = Math.DivRem(row, rows.Rows);
        return rows.ColumnsOf(inItem) is [int source] ? ((item * rows.Columns) + source) * width : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pick(int start, int stop, int thread)
    {
        int[] places = columns;
        for (int row = start; row < stop; row++)
        {
            Span<T> target = to.AsSpan(row * places.Length, places.Length);
            if (StartOfSource(row) is not { } first)
            {
                target.Clear();
                continue;
            }

            ReadOnlySpan<T> source = from.AsSpan(first, width);
            for (int x = 0; x < places.Length; x++) target[x] = places[x] < 0 ? T.Zero : source[places[x]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spread(int start, int stop, int thread)
    {
        int[] places = columns;
        for (int row = start; row < stop; row++)
        {
            (int item, int inItem) = Math.DivRem(row, rows.Columns);
            Span<T> target = to.AsSpan(row * width, width);
            target.Clear();
            foreach (int picker in transposedRows.ColumnsOf(inItem))
            {
                ReadOnlySpan<T> source = from.AsSpan(((item * rows.Rows) + picker) * places.Length, places.Length);
                for (int x = 0; x < places.Length; x++)
                {
                    if (places[x] >= 0) target[places[x]] += source[x];
                }
            }
        }
    }
}
