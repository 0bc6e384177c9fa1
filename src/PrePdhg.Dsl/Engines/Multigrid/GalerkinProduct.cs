using System.Numerics;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Ir.Multigrid;

namespace PrePdhg.Engines.Multigrid;

/// <summary>One block of PᵀKP. P acts on each plane alone and on each axis alone, so rows are combined first and columns after.</summary>
internal sealed unsafe class GalerkinProduct<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Interpolation<T> p;
    private readonly EntryGroup<T>[] sources;

    /// <param name="p">The interpolation.</param>
    /// <param name="fine">The groups of K.</param>
    /// <param name="first">The place of the block's first entry on the coarse level.</param>
    /// <param name="entries">Its entries there.</param>
    public GalerkinProduct(Interpolation<T> p, EntryGroup<T>[] fine, int first, StencilEntry[] entries)
    {
        this.p = p;
        sources = Array.FindAll(fine, group => group.Row == entries[0].Row && group.Column == entries[0].Column);

        var ofBlock = new RowClasses(p.Fine.Rows);
        foreach (EntryGroup<T> source in sources) ofBlock.Refine(row => source.Table.Classes[row]);
        var classes = new RowClasses(p.Coarse.Rows);
        for (int slab = -Step.Major.Reach; slab <= Step.Major.Reach; slab++)
        {
            for (int inSlab = -Step.Minor.Reach; inSlab <= Step.Minor.Reach; inSlab++)
            {
                classes.Refine(row => ofBlock[ChildOf(row, slab, inSlab)]);
            }
        }

        Group = new EntryGroup<T>(first, entries, new RowTable<T>(p.Coarse, classes, entries.Length));
    }

    public EntryGroup<T> Group { get; }

    private Coarsening Step => p.Step;

    /// <summary>Works out one coarse row of all its entries.</summary>
    public void Write(int row, Scratch<T> scratch)
    {
        StencilEntry[] entries = Group.Entries;
        foreach (StencilEntry line in entries)
        {
            if (line.Offset.X != 0) continue;
            CombineRows(row, p.Coarse.Split(line.Offset), scratch.Sums);
            for (int k = 0; k < entries.Length; k++)
            {
                Offset offset = entries[k].Offset;
                if (offset with { X = 0 } == line.Offset) CombineColumns(offset.X, Group.Table.At(row, k), scratch);
            }
        }
    }

    // The weight of a fine entry, from a point so far from a coarse one, in the coarse entry at another offset.
    private static double WeightOf(AxisCoarsening axis, int start, int fineOffset, int coarseOffset) =>
        Math.Abs(coarseOffset) >= axis.Length ? 0 : axis.Weight(start) * axis.Weight(start + fineOffset - (axis.Stride * coarseOffset));

    private int ChildOf(int row, int slab, int inSlab)
    {
        (int item, int major, int minor) = p.Coarse.PlaceOf(row);
        return p.Fine.RowAt(item, (Step.Major.Stride * major) + slab, (Step.Minor.Stride * minor) + inSlab);
    }

    // It leaves a sum for each offset along the fine row.
    private void CombineRows(int row, (int Major, int Minor) coarse, RowStore<T> sums)
    {
        int middle = p.Fine.Colours - 1;
        sums.SpanOf(0, (2 * middle) + 1).Clear();
        for (int slab = -Step.Major.Reach; slab <= Step.Major.Reach; slab++)
        {
            for (int inSlab = -Step.Minor.Reach; inSlab <= Step.Minor.Reach; inSlab++)
            {
                int child = ChildOf(row, slab, inSlab);
                foreach (EntryGroup<T> source in child < 0 ? [] : sources)
                {
                    for (int k = 0; k < source.Entries.Length; k++)
                    {
                        Offset offset = source.Entries[k].Offset;
                        (int major, int minor) = p.Fine.Split(offset);
                        double weight = WeightOf(Step.Major, slab, major, coarse.Major) * WeightOf(Step.Minor, inSlab, minor, coarse.Minor);
                        if (weight != 0) RowMath<T>.Add(sums[middle + offset.X], source.Table.At(child, k), weight, p.Fine.RowLength);
                    }
                }
            }
        }
    }

    private void CombineColumns(int coarseOffset, T* target, Scratch<T> scratch)
    {
        LevelGrid fine = p.Fine;
        int middle = fine.Colours - 1;
        if (Step.Columns.Stride == 1)
        {
            RowMath<T>.Scale(target, scratch.Sums[middle + coarseOffset], 1, fine.RowLength);
            return;
        }

        for (int pair = 0; pair < fine.Colours / 2; pair++)
        {
            RowMath<T>.Clear(scratch.Part, fine.Pitch);
            for (int start = -1; start <= 1; start++)
            {
                for (int offset = -middle; offset <= middle; offset++)
                {
                    double weight = WeightOf(Step.Columns, start, offset, coarseOffset);
                    T* sum = scratch.Sums[middle + offset] + fine.IndexOf((2 * pair) + start);
                    if (weight != 0) RowMath<T>.Add(scratch.Part, sum, weight, fine.Cells + 1);
                }
            }

            p.Deal(scratch.Part, pair, target);
        }
    }
}
