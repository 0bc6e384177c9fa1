using System.Numerics;

namespace PrePdhg.Numerics.Spectral.Fft;

/// <summary>Fills tables of complex factors, which hold real and imaginary parts in turn.</summary>
internal static class UnitRoots
{
    /// <summary>Sets an entry to scale × exp(−2πi power/order), computed in double precision.</summary>
    public static void Set<T>(T[] table, int entry, long power, long order, double scale = 1)
        where T : IFloatingPointIeee754<T>
    {
        (double sine, double cosine) = Math.SinCos(-Math.Tau * (power % order) / order);
        table[2 * entry] = T.CreateTruncating(scale * cosine);
        table[2 * entry + 1] = T.CreateTruncating(scale * sine);
    }
}
