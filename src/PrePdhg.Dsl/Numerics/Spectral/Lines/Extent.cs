namespace PrePdhg.Numerics.Spectral.Lines;

/// <summary>A number of evenly spaced places in a flat array.</summary>
internal readonly record struct Extent(int Count, int Stride)
{
    public static Extent Once => new(1, 0);
}
