namespace PrePdhg.Numerics.Spectral.Lines;

/// <summary>A buffer for each thread. The passes of a transform share it, so it stays in cache between them.</summary>
internal sealed unsafe class ThreadScratch<T>
    where T : unmanaged
{
    private AlignedBuffer<T>[] buffers = [];
    private long length;

    public T* this[int thread] => buffers[thread].Start;

    public void Reserve(int threads, long leastLength)
    {
        if (threads <= buffers.Length && leastLength <= length) return;
        long grownLength = Math.Max(length, leastLength);
        var grown = new AlignedBuffer<T>[Math.Max(threads, buffers.Length)];
        for (int thread = 0; thread < grown.Length; thread++) grown[thread] = new AlignedBuffer<T>(grownLength);
        (buffers, length) = (grown, grownLength);
    }
}
