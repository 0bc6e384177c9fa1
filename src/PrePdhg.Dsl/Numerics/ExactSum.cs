using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics;

/// <summary>
/// Adds doubles without rounding, into digits of 32 bits that span every exponent. So the order of the terms changes no bit,
/// and two such sums are joined by adding their digits. It takes 2³⁰ terms a digit before that could overflow.
/// </summary>
internal static class ExactSum
{
    public const int Length = Digits + 3;

    private const int Digits = 67;
    private const int Overflows = Digits;
    private const int Underflows = Digits + 1;
    private const int Undefined = Digits + 2;
    private const int DigitBits = 32;
    private const int FractionBits = 52;
    private const int LastExponent = 2047;
    private const int ExponentBias = 1075;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(Span<long> sum, double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value);
        int exponent = (int)(bits >> FractionBits) & LastExponent;
        if (exponent == LastExponent)
        {
            sum[double.IsNaN(value) ? Undefined : value > 0 ? Overflows : Underflows]++;
            return;
        }

        long significand = (bits & ((1L << FractionBits) - 1)) | (exponent == 0 ? 0 : 1L << FractionBits);
        if (bits < 0) significand = -significand;
        (int digit, int shift) = Math.DivRem(Math.Max(exponent, 1), DigitBits);
        long upper = significand >> (DigitBits - shift);
        sum[digit] += (uint)(significand << shift);
        sum[digit + 1] += (uint)upper;
        sum[digit + 2] += upper >> DigitBits;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Value(ReadOnlySpan<long> sum)
    {
        if (sum[Undefined] > 0 || (sum[Overflows] > 0 && sum[Underflows] > 0)) return double.NaN;
        if (sum[Overflows] > 0 || sum[Underflows] > 0) return sum[Overflows] > 0 ? double.PositiveInfinity : double.NegativeInfinity;

        // Digits of either sign keep a small negative sum from being the difference of large numbers.
        double total = 0;
        long carry = 0;
        int last = sum[..Digits].LastIndexOfAnyExcept(0);
        for (int digit = Math.Max(sum.IndexOfAnyExcept(0), 0); digit <= last || carry != 0; digit++)
        {
            long whole = carry + (digit <= last ? sum[digit] : 0);
            carry = (whole - (int)whole) >> DigitBits;
            total += Math.ScaleB((int)whole, (DigitBits * digit) - ExponentBias);
        }

        return total;
    }
}
