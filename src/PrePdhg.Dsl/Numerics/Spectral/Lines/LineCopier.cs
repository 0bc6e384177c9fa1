using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Spectral.Packs;

namespace PrePdhg.Numerics.Spectral.Lines;

/// <summary>Copies a group of real lines to and from packs, with sample j in the pack that a table of slots names.</summary>
internal sealed unsafe class LineCopier<T, TPack>(LineSet lines)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TPack : unmanaged, IPack<TPack, T>
{
    private readonly int[] tileRows = Permutations.Identity(TPack.Width);

    public static int GroupSize => 2 * TPack.Width;

    /// <summary>Lanes without a line become zero, because an FFT mixes their rounding errors into the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(T* array, LineGroup group, TPack* packs, int[] slots)
    {
        T* first = array + group.Offset;
        nint length = lines.Samples.Count, stride = lines.Samples.Stride;
        if (group.Count < GroupSize) new Span<TPack>(packs, (int)length).Clear();
        fixed (int* slot = slots)
        {
            if (lines.Lanes.Stride != 1) CopyRows(first, group.Count, (T*)packs, slot, gather: true);
            else if (group.Count < GroupSize) CopyFewColumns(first, group.Count, packs, slot, gather: true);
            else for (nint j = 0; j < length; j++) packs[slot[j]] = *(TPack*)(first + j * stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(T* array, LineGroup group, TPack* packs, int[] slots)
    {
        T* first = array + group.Offset;
        nint length = lines.Samples.Count, stride = lines.Samples.Stride;
        fixed (int* slot = slots)
        {
            if (lines.Lanes.Stride != 1) CopyRows(first, group.Count, (T*)packs, slot, gather: false);
            else if (group.Count < GroupSize) CopyFewColumns(first, group.Count, packs, slot, gather: false);
            else for (nint j = 0; j < length; j++) *(TPack*)(first + j * stride) = packs[slot[j]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void CopyFewColumns(T* first, int count, TPack* packs, int* slots, bool gather)
    {
        nint length = lines.Samples.Count, stride = lines.Samples.Stride;
        for (nint j = 0; j < length; j++)
        {
            Span<T> samples = new(first + j * stride, count), lanes = new(packs + slots[j], count);
            if (gather) samples.CopyTo(lanes);
            else lanes.CopyTo(samples);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void CopyRows(T* first, int count, T* packs, int* slots, bool gather)
    {
        nint length = lines.Samples.Count, stride = lines.Lanes.Stride, lane = 0;
        fixed (int* consecutive = tileRows)
        {
            for (; length >= TPack.Width && lane + TPack.Width <= count; lane += TPack.Width)
            {
                for (nint next = 0; next < length; next += TPack.Width)
                {
                    // The last tile overlaps the one before it instead of leaving a remainder.
                    nint j = Math.Min(next, length - TPack.Width);
                    TileRows<T> rows =
                        new(first + lane * stride + j, consecutive, stride), samples = new(packs + lane, slots + j, GroupSize);
                    if (gather) TPack.Transpose(rows, samples);
                    else TPack.Transpose(samples, rows);
                }
            }
        }

        for (; lane < count; lane++)
        {
            T* row = first + lane * stride;
            if (gather) for (nint j = 0; j < length; j++) packs[(nint)slots[j] * GroupSize + lane] = row[j];
            else for (nint j = 0; j < length; j++) row[j] = packs[(nint)slots[j] * GroupSize + lane];
        }
    }
}
