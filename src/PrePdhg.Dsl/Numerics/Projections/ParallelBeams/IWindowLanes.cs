namespace PrePdhg.Numerics.Projections.ParallelBeams;

/// <summary>
/// A vector that can pick its lanes from a window of two vectors. It holds numbers of <typeparamref name="T"/>, or integers as wide.
/// The operators are those of integers, and wrap around.
/// </summary>
internal unsafe interface IWindowLanes<TSelf, T>
    where TSelf : unmanaged, IWindowLanes<TSelf, T>
    where T : unmanaged
{
    static abstract bool IsSupported { get; }

    static abstract int Count { get; }

    /// <summary>The integers 0, 1, 2 and so on.</summary>
    static abstract TSelf Indices { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator &(TSelf a, TSelf b);

    static abstract TSelf operator >>>(TSelf a, int bits);

    static abstract TSelf Integer(long value);

    static abstract TSelf Min(TSelf a, TSelf b);

    static abstract TSelf Max(TSelf a, TSelf b);

    static abstract TSelf Load(T* first);

    static abstract void Store(TSelf numbers, T* first);

    /// <summary>The numbers at these places of a window.</summary>
    static abstract TSelf Pick(TSelf lower, TSelf upper, TSelf places);

    /// <summary>Numbers, each plus an integer times a number.</summary>
    static abstract TSelf AddMultiple(TSelf sums, TSelf integers, TSelf numbers);
}
