using System.Numerics;
using System.Runtime.CompilerServices;

namespace PrePdhg.Engines.Multigrid;

/// <summary>P and Pᵀ between two levels, a fine row at a time.</summary>
/// <param name="fine">The level that P maps to.</param>
/// <param name="step">How the other one comes from it.</param>
internal sealed unsafe class Interpolation<T>(LevelGrid fine, Coarsening step)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int pitch = fine.Pitch;
    private readonly int cells = fine.Cells;
    private readonly int pairs = fine.Colours / 2;
    private readonly int coarsePitch = fine.After(step).Pitch;

    public LevelGrid Fine => fine;

    public LevelGrid Coarse { get; } = fine.After(step);

    public Coarsening Step => step;

    /// <summary>Adds Pᵀ times a fine row to the coarse rows that it reaches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restrict(T* source, int row, RowStore<T> coarse, Scratch<T> scratch)
    {
        T* thinned = step.Columns.Stride == 1 ? source : scratch.CoarseRow;
        for (int pair = 0; pair < pairs && thinned != source; pair++)
        {
            T* middle = source + (2 * pair * pitch);
            T* left = pair == 0 ? source + ((fine.Colours - 1) * pitch) - 1 : middle - pitch;
            RowMath<T>.Blend(scratch.Part, middle, left, middle + pitch, step.Columns.Side, cells + 1);
            Deal(scratch.Part, pair, thinned);
        }

        foreach ((int parent, double weight) in ParentsOf(row, stackalloc (int, double)[4]))
        {
            RowMath<T>.Add(coarse[parent], thinned, weight, fine.Colours * coarsePitch);
        }
    }

    /// <summary>Adds one row of P times the coarse plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prolong(RowStore<T> coarse, int row, T* target, Scratch<T> scratch)
    {
        int length = fine.Colours * coarsePitch;
        Span<(int Row, double Weight)> parents = ParentsOf(row, stackalloc (int, double)[4]);
        T* mixed = parents.Length == 1 ? coarse[parents[0].Row] : scratch.MixedRow;
        if (parents.Length > 1) RowMath<T>.Scale(mixed, coarse[parents[0].Row], parents[0].Weight, length);
        foreach ((int parent, double weight) in parents[1..]) RowMath<T>.Add(mixed, coarse[parent], weight, length);
        if (step.Columns.Stride == 1)
        {
            RowMath<T>.Add(target, mixed, 1, length);
            return;
        }

        T* even = scratch.Part;
        for (int pair = 0; pair < pairs; pair++)
        {
            int count = CountOf(pair);
            RowCopy.Join(mixed + (pair * coarsePitch), new Span<T>(even + (pair * pitch), count), 2, pairs * coarsePitch);
            RowMath<T>.Clear(even + (pair * pitch) + count, pitch - count);
        }

        for (int pair = 0; pair < pairs; pair++)
        {
            T* own = even + (pair * pitch);
            T* odd = target + (((2 * pair) + 1) * pitch);
            RowMath<T>.Add(odd - pitch, own, 1, cells);
            RowMath<T>.Blend(odd, odd, own, pair + 1 < pairs ? own + pitch : even + 1, step.Columns.Side, cells);
        }
    }

    /// <summary>Puts values for the fine columns of one even colour where those columns lie in a coarse row.</summary>
    /// <param name="values">One for each fine cell.</param>
    /// <param name="pair">Half the colour.</param>
    /// <param name="coarseRow">Its padding is left alone.</param>
    public void Deal(T* values, int pair, T* coarseRow) =>
        RowCopy.Split(new ReadOnlySpan<T>(values, CountOf(pair)), coarseRow + (pair * coarsePitch), 2, pairs * coarsePitch);

    private int CountOf(int pair) => (Coarse.Columns - pair + pairs - 1) / pairs;

    // A row with one parent has the weight 1.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<(int Row, double Weight)> ParentsOf(int row, Span<(int Row, double Weight)> parents)
    {
        (int item, int major, int minor) = fine.PlaceOf(row);
        (int firstSlab, int lastSlab) = step.Major.ParentsOf(major);
        (int firstRow, int lastRow) = step.Minor.ParentsOf(minor);
        double weight = (firstSlab < lastSlab ? step.Major.Side : 1) * (firstRow < lastRow ? step.Minor.Side : 1);
        int count = 0;
        for (int slab = firstSlab; slab <= lastSlab; slab++)
        {
            for (int inSlab = firstRow; inSlab <= lastRow; inSlab++) parents[count++] = (Coarse.RowAt(item, slab, inSlab), weight);
        }

        return parents[..count];
    }
}
