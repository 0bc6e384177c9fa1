using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PrePdhg.Distributed;

/// <summary>Memory that goes to another rank, or comes from it. It must not move until the exchange ends.</summary>
internal readonly record struct Parcel(int Rank, nint Address, long Bytes)
{
    /// <summary>Some entries of a pinned array.</summary>
    public static Parcel Of<T>(int rank, T[] pinned, int start, int count)
        where T : unmanaged => new(rank, Marshal.UnsafeAddrOfPinnedArrayElement(pinned, start), (long)count * Unsafe.SizeOf<T>());
}
