using System.Runtime.CompilerServices;
using PrePdhg.Distributed;
using PrePdhg.Storing;

namespace PrePdhg.Solving.Checkpoints;

/// <summary>Reads some slices of a stored array, in their order, and passes over the others.</summary>
internal sealed class SlabStream<TEntry>(Stream entries, long sliceLength, int slices, Interval wanted) : IDisposable
    where TEntry : unmanaged
{
    private long delivered;
    private long position;

    /// <summary>The slices that a rank asks for.</summary>
    public static SlabStream<TEntry> Open(NpzReader reader, string name, int[] shape, IDecomposition decomposition, Interval wanted)
    {
        Stream entries = reader.Entries(name, typeof(TEntry) == typeof(float), shape);
        return new(entries, decomposition.LayoutOf(shape).SliceLength, decomposition.Slices, wanted);
    }

    public void Fill(Span<TEntry> target)
    {
        for (int length; !target.IsEmpty; target = target[length..])
        {
            (long item, long place) = Math.DivRem(delivered, wanted.Length * sliceLength);
            long start = (((item * slices) + wanted.Start) * sliceLength) + place;
            length = (int)Math.Min(target.Length, (wanted.Length * sliceLength) - place);
            Skip((start - position) * Unsafe.SizeOf<TEntry>());
            NpzReader.Fill(entries, target[..length]);
            delivered += length;
            position = start + length;
        }
    }

    public void Dispose() => entries.Dispose();

    private void Skip(long bytes)
    {
        if (bytes == 0) return;
        if (entries.CanSeek)
        {
            entries.Seek(bytes, SeekOrigin.Current);
            return;
        }

        byte[] unwanted = new byte[Math.Min(bytes, 1 << 16)];
        for (; bytes > 0; bytes -= unwanted.Length) entries.ReadExactly(unwanted, 0, (int)Math.Min(bytes, unwanted.Length));
    }
}
