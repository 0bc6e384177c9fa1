using PrePdhg.Binding;
using PrePdhg.Numerics;

namespace PrePdhg.Sharing;

/// <summary>Rows that follow each other both in a rank's arrays and in those of one process.</summary>
/// <param name="Start">The first, on the rank.</param>
/// <param name="Length">How many there are.</param>
/// <param name="WholeStart">The first, in one process.</param>
internal readonly record struct Stretch(int Start, int Length, long WholeStart);

/// <summary>Where the entries of some arrays, laid end to end, would lie if one process held them all.</summary>
internal sealed class RowOrder
{
    private readonly List<Stretch> stretches = [];
    private readonly int ownCount;

    /// <param name="shapes">Those of the arrays on this rank.</param>
    /// <param name="partition">The slabs, if there are any.</param>
    /// <param name="withHalo">Whether the rank's arrays have their halos.</param>
    public RowOrder(IEnumerable<int[]> shapes, Partition? partition, bool withHalo = false)
    {
        Interval own = (withHalo ? partition?.Held : partition?.Own) ?? new(0, 1);
        int slices = partition?.Slices ?? 1;
        foreach (int[] shape in shapes)
        {
            (int items, int sliceLength) = partition?.LayoutOf(shape) ?? (1, Shapes.Size(shape));
            for (int item = 0; item < items; item++)
            {
                stretches.Add(new Stretch(ownCount, own.Length * sliceLength, Count + ((long)own.Start * sliceLength)));
                ownCount += own.Length * sliceLength;
                Count += (long)slices * sliceLength;
            }
        }
    }

    /// <summary>The entries on all ranks together.</summary>
    public long Count { get; }

    public IReadOnlyList<Stretch> Stretches => stretches;

    public long WholeOf(int row)
    {
        Stretch stretch = stretches.FindLast(each => each.Start <= row);
        return stretch.WholeStart + row - stretch.Start;
    }

    /// <summary>The place of an entry on this rank, if it is here.</summary>
    public int? OwnOf(long whole)
    {
        Stretch stretch = stretches.FindLast(each => each.WholeStart <= whole);
        return whole < stretch.WholeStart + stretch.Length ? stretch.Start + (int)(whole - stretch.WholeStart) : null;
    }

    /// <summary>This rank's part of <see cref="Lanczos.Probe"/>.</summary>
    public double[] Probe(ulong seed)
    {
        var values = new double[ownCount];
        foreach (Stretch stretch in stretches) Lanczos.FillProbe(values.AsSpan(stretch.Start, stretch.Length), seed, stretch.WholeStart);
        return values;
    }
}
