using System.Numerics;
using System.Runtime.CompilerServices;

namespace PrePdhg.Numerics;

/// <summary>
/// A sum that keeps what rounding takes from it. With twice the digits, the order of its terms all but never shows in its value,
/// and it is far quicker than an <see cref="ExactSum"/>.
/// </summary>
internal record struct CarefulSum(double High, double Low)
{
    public readonly double Value => double.IsFinite(High) ? High + Low : High;

    /// <summary>The rounded sum, and what rounding took from it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double High, double Low) TwoSum(double a, double b)
    {
        double sum = a + b;
        double fromB = sum - a;
        return (sum, a - (sum - fromB) + (b - fromB));
    }

    public static CarefulSum Of(ReadOnlySpan<double> values) => OfTerms(values, factors: [], isAbsolute: false);

    public static CarefulSum Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => OfTerms(a, b, isAbsolute: false);

    public static CarefulSum AbsoluteDot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => OfTerms(a, b, isAbsolute: true);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        (High, double lost) = TwoSum(High, value);
        Low += lost;
    }

    public void Add(CarefulSum other)
    {
        Add(other.High);
        Low += other.Low;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static CarefulSum OfTerms(ReadOnlySpan<double> values, ReadOnlySpan<double> factors, bool isAbsolute)
    {
        Vector<double> high = default;
        Vector<double> low = default;
        int i = 0;
        for (; i + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
        {
            var terms = new Vector<double>(values[i..]);
            if (!factors.IsEmpty) terms *= new Vector<double>(factors[i..]);
            if (isAbsolute) terms = Vector.Abs(terms);

            Vector<double> next = high + terms;
            Vector<double> fromTerms = next - high;
            low += high - (next - fromTerms) + (terms - fromTerms);
            high = next;
        }

        CarefulSum sum = default;
        for (int lane = 0; lane < Vector<double>.Count; lane++) sum.Add(new CarefulSum(high[lane], low[lane]));
        for (; i < values.Length; i++)
        {
            double term = factors.IsEmpty ? values[i] : values[i] * factors[i];
            sum.Add(isAbsolute ? Math.Abs(term) : term);
        }

        return sum;
    }
}
