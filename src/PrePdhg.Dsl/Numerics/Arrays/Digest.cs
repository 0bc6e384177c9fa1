using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics.Arrays;

/// <summary>A hash of numbers and their places. It is a sum, so the digests of an array's parts add up to that of the whole.</summary>
/// <param name="Exact">Of all their bits.</param>
/// <param name="Rounded">Of the numbers rounded to single precision, which is the same in a solver of either precision.</param>
internal readonly record struct Digest(ulong Exact, ulong Rounded)
{
    private const ulong Golden = 0x9E3779B97F4A7C15;
    private const int Batch = 1024;

    /// <summary>For what makes a saved state untrustworthy, and yet leaves its point usable as a start.</summary>
    public Digest ExactOnly => this with { Rounded = 0 };

    public static Digest operator +(Digest a, Digest b) => new(unchecked(a.Exact + b.Exact), unchecked(a.Rounded + b.Rounded));

    public static Digest Of(string text) => Of([.. text.Select(letter => (double)letter)]);

    /// <param name="values">The numbers.</param>
    /// <param name="place">That of the first.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Digest Of(ReadOnlySpan<double> values, long place = 0)
    {
        (ulong exact, ulong rounded) = (0, 0);
        ulong key = unchecked((ulong)place * Golden);
        foreach (double value in values)
        {
            unchecked
            {
                key += Golden;
                exact += Mix(BitConverter.DoubleToUInt64Bits(value) ^ key);
                rounded += Mix(BitConverter.SingleToUInt32Bits((float)value) ^ key);
            }
        }

        return new Digest(exact, rounded);
    }

    /// <summary>Of so many entries of an array that repeats, from one on.</summary>
    public static Digest Of(DataArray array, long first, long count, long place)
    {
        Span<double> batch = stackalloc double[Batch];
        Digest sum = default;
        for (long done = 0; done < count; done += Batch)
        {
            Span<double> some = batch[..(int)Math.Min(Batch, count - done)];
            array.CopyTo(first + done, some);
            sum += Of(some, place + done);
        }

        return sum;
    }

    /// <summary>The digest of this and then another.</summary>
    public Digest Then(Digest next) => new Digest(Mix(Exact ^ Golden), Mix(Rounded ^ Golden)) + next;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong bits)
    {
        ulong mixed = unchecked((bits ^ (bits >> 32)) * 0xBF58476D1CE4E5B9);
        return mixed ^ (mixed >> 29);
    }
}
