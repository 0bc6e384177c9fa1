namespace PrePdhg.Algebra;

/// <summary>Counts numbers by their binary exponent, which gives medians without sorting. Zeros and signs are left out.</summary>
internal sealed class Magnitudes
{
    private const int Exponents = 2048;

    private readonly int[] counts = new int[Exponents];
    private int lowest = Exponents;
    private int highest = -1;

    public int Count { get; private set; }

    public double Largest { get; private set; }

    public void Add(double value)
    {
        if (value == 0 || !double.IsFinite(value)) return;
        int exponent = ExponentOf(value);
        counts[exponent]++;
        Count++;
        lowest = Math.Min(lowest, exponent);
        highest = Math.Max(highest, exponent);
        Largest = Math.Max(Largest, Math.Abs(value));
    }

    public void Clear()
    {
        if (Count > 0) Array.Clear(counts, lowest, highest - lowest + 1);
        lowest = Exponents;
        highest = -1;
        Count = 0;
        Largest = 0;
    }

    /// <summary>The lower median of those that reach <paramref name="least"/>, rounded down to a power of two; zero if there are none.</summary>
    public double Median(double least = 0)
    {
        int first = Math.Max(lowest, ExponentOf(least));
        int total = 0;
        for (int exponent = first; exponent <= highest; exponent++) total += counts[exponent];
        if (total == 0) return 0;

        int middle = first;
        for (int below = counts[first]; 2L * below < total; below += counts[middle]) middle++;
        return BitConverter.Int64BitsToDouble((long)Math.Max(middle, 1) << 52);
    }

    private static int ExponentOf(double value) => (int)(BitConverter.DoubleToInt64Bits(value) >> 52) & (Exponents - 1);
}
