namespace PrePdhg.Numerics.Spectral.Lines;

/// <summary>Zeroed memory that starts on a cache line, so that no vector straddles two. It lives as long as this object.</summary>
internal sealed unsafe class AlignedBuffer<T>(long length)
    where T : unmanaged
{
    private const int CacheLine = 64;

    private readonly T[] pinned = GC.AllocateArray<T>(checked((int)(length + CacheLine / sizeof(T))), pinned: true);

    public T* Start
    {
        get
        {
            fixed (T* first = pinned) return (T*)(((nint)first + CacheLine - 1) & -CacheLine);
        }
    }

    public Span<T> Entries => new(Start, pinned.Length - (CacheLine / sizeof(T)));

    public void Clear() => Array.Clear(pinned);
}
