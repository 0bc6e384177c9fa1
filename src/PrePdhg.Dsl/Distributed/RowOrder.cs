using PrePdhg.Numerics;

namespace PrePdhg.Distributed;

/// <summary>Rows that follow each other both in a rank's arrays and in those of one process.</summary>
/// <param name="Start">The first, on the rank.</param>
/// <param name="Length">How many there are.</param>
/// <param name="WholeStart">The first, in one process.</param>
internal readonly record struct IndexRun(int Start, int Length, long WholeStart);

/// <summary>Where the entries of some arrays, laid end to end, would lie if one process held them all.</summary>
internal sealed class RowOrder
{
    private readonly List<IndexRun> runs = [];
    private readonly int ownCount;

    /// <param name="shapes">Those of the arrays on this rank.</param>
    /// <param name="decomposition">Says which slices are this rank's.</param>
    /// <param name="withHalo">Whether the rank's arrays have their halos.</param>
    public RowOrder(IEnumerable<int[]> shapes, IDecomposition decomposition, bool withHalo = false)
    {
        Interval own = withHalo ? decomposition.Held : decomposition.Own;
        int slices = decomposition.Slices;
        foreach (int[] shape in shapes)
        {
            (int items, int sliceLength) = decomposition.LayoutOf(shape);
            for (int item = 0; item < items; item++)
            {
                runs.Add(new IndexRun(ownCount, own.Length * sliceLength, Count + ((long)own.Start * sliceLength)));
                ownCount += own.Length * sliceLength;
                Count += (long)slices * sliceLength;
            }
        }
    }

    /// <summary>The entries on all ranks together.</summary>
    public long Count { get; }

    public IReadOnlyList<IndexRun> Runs => runs;

    public long WholeOf(int row)
    {
        IndexRun run = runs.FindLast(each => each.Start <= row);
        return run.WholeStart + row - run.Start;
    }

    /// <summary>The place of an entry on this rank, if it is here.</summary>
    public int? OwnOf(long whole)
    {
        IndexRun run = runs.FindLast(each => each.WholeStart <= whole);
        return whole < run.WholeStart + run.Length ? run.Start + (int)(whole - run.WholeStart) : null;
    }

    /// <summary>This rank's part of <see cref="Lanczos.Probe"/>.</summary>
    public double[] Probe(ulong seed)
    {
        var values = new double[ownCount];
        foreach (IndexRun run in runs) Lanczos.FillProbe(values.AsSpan(run.Start, run.Length), seed, run.WholeStart);
        return values;
    }
}
