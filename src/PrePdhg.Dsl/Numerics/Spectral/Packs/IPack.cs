namespace PrePdhg.Numerics.Spectral.Packs;

/// <summary>
/// One sample of <see cref="Width"/> independent complex signals: the real parts, then the imaginary parts.
/// The same memory is one sample of twice as many real signals, which is how real lines ride through a complex FFT.
/// </summary>
internal unsafe interface IPack<TSelf, T>
    where TSelf : unmanaged, IPack<TSelf, T>
    where T : unmanaged
{
    static abstract int Width { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, T factor);

    /// <summary>a + ib.</summary>
    static abstract TSelf PlusI(TSelf a, TSelf b);

    /// <summary>a − ib.</summary>
    static abstract TSelf MinusI(TSelf a, TSelf b);

    static abstract TSelf Conjugate(TSelf a);

    static abstract TSelf MultiplyAdd(TSelf a, T factor, TSelf addend);

    /// <summary>a × (re + i im).</summary>
    static abstract TSelf Rotate(TSelf a, T re, T im);

    /// <summary>Scales the real and the imaginary parts by <see cref="Width"/> factors each.</summary>
    static abstract TSelf Scale(TSelf a, T* realFactors, T* imaginaryFactors);

    /// <summary>Transposes a square of side <see cref="Width"/>.</summary>
    static abstract void Transpose(TileRows<T> source, TileRows<T> target);
}
