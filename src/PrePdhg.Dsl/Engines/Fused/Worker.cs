using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Engines.Tiles;

namespace PrePdhg.Engines.Fused;

/// <summary>One thread's own memory on one domain: its tables of addresses, a spare row, and the rings of the pass it is running.</summary>
internal sealed unsafe class Worker<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Keeps two threads' tables out of one cache line, and lets a table be filled in whole vectors.
    private const int Padding = 16;

    private readonly Layout<T> layout;
    private readonly nint[] tables;
    private Ring[] rings = [];
    private int ringCount;
    private long capacity;
    private T* ringRows;

    public Worker(Layout<T> layout, int mostStreams, int mostMasks)
    {
        this.layout = layout;
        tables = GC.AllocateArray<nint>(mostStreams + mostMasks + (3 * Padding), pinned: true);
        Streams = (nint*)Unsafe.AsPointer(ref tables[Padding]);
        Masks = Streams + mostStreams + Padding;

        // A folded row has no neighbours, and is only ever seen a chunk at a time.
        SpareRow = layout.Folding is null ? ClearRow(layout.RowLength) : null;
        TiledRow = ClearRow(layout.MaskLength);
    }

    public nint* Streams { get; }

    public nint* Masks { get; }

    public T* SpareRow { get; }

    /// <summary>What loops add to in place of a tiled plane.</summary>
    public T* TiledRow { get; }

    /// <summary>Where the present loop runs; none for everywhere.</summary>
    public Region? Region { get; set; }

    public double* Scalars { get; set; }

    public required Tallies Tallies { get; init; }

    /// <summary>Lays out rings of these many rows.</summary>
    public void UseRings(int[] lengths)
    {
        long slices = layout.IsVolume ? layout.Major : 1;
        long rows = 0;
        foreach (int count in lengths) rows += count * slices;
        if (rows > capacity)
        {
            // Passes differ a little in depth; room to spare saves allocating for each.
            capacity = rows + (rows / 2);
            ringRows = layout.NewMemory(capacity * layout.RowLength);
        }

        if (lengths.Length > rings.Length) rings = new Ring[lengths.Length + 16];
        T* next = ringRows;
        for (ringCount = 0; ringCount < lengths.Length; ringCount++)
        {
            rings[ringCount] = new Ring { First = next, Length = lengths[ringCount] };
            next += lengths[ringCount] * slices * layout.RowLength;
        }
    }

    /// <summary>Turns every ring on by one step of the pipeline.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Turn()
    {
        foreach (ref Ring ring in rings.AsSpan(0, ringCount))
        {
            ring.Head += layout.MajorPeriod;
            while (ring.Head >= ring.Length) ring.Head -= ring.Length;
        }
    }

    /// <summary>Turns the rings of a volume, which are all of one length, to this row of a slice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void TurnTo(int minor)
    {
        int head = minor % rings[0].Length;
        foreach (ref Ring ring in rings.AsSpan(0, ringCount)) ring.Head = head;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* RingRow(int index, int slice, int row)
    {
        ref Ring ring = ref rings[index];
        row += ring.Head;
        if (row >= ring.Length) row -= ring.Length;
        return ring.First + ((((long)slice * ring.Length) + row) * layout.RowLength);
    }

    private T* ClearRow(long length)
    {
        T* row = layout.NewMemory(length);
        new Span<T>(row, (int)length).Clear();
        return row;
    }

    private struct Ring
    {
        public T* First;
        public int Length, Head;
    }
}
