using System.Numerics;
using System.Runtime.CompilerServices;

namespace PrePdhg.Engines.Fused;

/// <summary>One thread's own memory on one domain: its tables of addresses, a spare row, and the rings of the pass it is running.</summary>
internal sealed unsafe class Worker<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Keeps two threads' tables out of one cache line.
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
        tables = GC.AllocateArray<nint>(mostStreams + mostMasks + (2 * Padding), pinned: true);
        Streams = (nint*)Unsafe.AsPointer(ref tables[Padding]);
        Masks = Streams + mostStreams;
        SpareRow = layout.NewMemory(layout.RowLength);
        new Span<T>(SpareRow, layout.Pitch).Clear();
    }

    public nint* Streams { get; }

    public nint* Masks { get; }

    public T* SpareRow { get; }

    public double* Scalars { get; set; }

    public double* Totals { get; set; }

    /// <summary>Lays out rings of these many rows.</summary>
    public void UseRings(int[] lengths)
    {
        long rows = 0;
        foreach (int count in lengths) rows += count;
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
            next += lengths[ringCount] * layout.RowLength;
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* RingRow(int index, int row)
    {
        ref Ring ring = ref rings[index];
        row += ring.Head;
        return ring.First + ((row < ring.Length ? row : row - ring.Length) * layout.RowLength);
    }

    private struct Ring
    {
        public T* First;
        public int Length, Head;
    }
}
