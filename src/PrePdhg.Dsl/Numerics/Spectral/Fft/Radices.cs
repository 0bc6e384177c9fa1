namespace PrePdhg.Numerics.Spectral.Fft;

/// <summary>Splits lengths into the radices of FFT stages.</summary>
internal static class Radices
{
    // A generic butterfly costs about one operation per sample and unit of radix; past this sum Bluestein's method wins.
    private const int GenericRadixBudget = 100;

    public static List<int> Of(int length)
    {
        List<int> radices = [];
        while (length % 2 == 0)
        {
            // Sixteen is cheaper as 4 × 4 than as 8 × 2.
            int radix = length % 32 == 16 ? 4 : Math.Min(length & -length, 8);
            radices.Add(radix);
            length /= radix;
        }

        for (int prime = 3; prime <= length / prime; prime += 2)
        {
            for (; length % prime == 0; length /= prime) radices.Add(prime);
        }

        if (length > 1) radices.Add(length);
        return radices;
    }

    public static bool IsGeneric(int radix) => radix is 7 or > 8;

    public static bool AreCheap(int length)
    {
        int cost = 0;
        foreach (int radix in Of(length)) cost += IsGeneric(radix) ? radix : 0;
        return cost <= GenericRadixBudget;
    }

    /// <summary>The first length from <paramref name="least"/> on that is a power of two times 1, 3, 5, 9 or 15.</summary>
    public static int FastLengthFrom(int least)
    {
        int length = least;
        while (length / (length & -length) is not (1 or 3 or 5 or 9 or 15)) length = checked(length + 1);
        return length;
    }
}
