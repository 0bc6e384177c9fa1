using System.Globalization;

namespace PrePdhg.IO.Plotting;

/// <summary>A range with round ticks that covers some values. A logarithmic axis works in their base-10 logarithms.</summary>
internal sealed class Axis
{
    private const int MostIntervals = 8;

    // Keeps the width of a range, and its rounded ends, finite.
    private const double Largest = 1e307;

    private readonly bool isLogarithmic;
    private readonly double low;
    private readonly double high;

    public Axis(IEnumerable<double> values, bool isLogarithmic)
    {
        this.isLogarithmic = isLogarithmic;
        IEnumerable<double> coordinates = values.DefaultIfEmpty(1).Select(Coordinate);
        (low, high) = (coordinates.Min(), coordinates.Max());
        double size = Math.Max(Math.Abs(low), Math.Abs(high));
        if (high - low <= Math.Max(1e-12 * size, 1e-300))
        {
            double margin = isLogarithmic || size < 1e-290 ? 1 : size / 2;
            (low, high) = (low - margin, high + margin);
        }

        double step = RoundStep((high - low) / MostIntervals);
        step = isLogarithmic ? Math.Max(step, 1) : step;
        double first = Math.Floor(low / step);
        double last = Math.Ceiling(high / step);
        (low, high) = (first * step, last * step);
        Ticks = [.. Enumerable.Range(0, (int)(last - first) + 1)
            .Select(index => (index / (last - first), Label((first + index) * step, step)))];
        MinorTicks = isLogarithmic && step == 1 && high - low <= 6
            ? [.. from decade in Enumerable.Range(0, (int)(high - low)) from digit in Enumerable.Range(2, 8) select (decade + Math.Log10(digit)) / (high - low)]
            : [];
    }

    /// <summary>Each tick's place along the axis, from 0 to 1, and its label.</summary>
    public IReadOnlyList<(double Fraction, string Label)> Ticks { get; }

    public IReadOnlyList<double> MinorTicks { get; }

    public static bool Shows(double value, bool isLogarithmic) => double.IsFinite(value) && (!isLogarithmic || value > 0);

    public double Fraction(double value) => (Coordinate(value) - low) / (high - low);

    private static double RoundStep(double least)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power * ((least / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 });
    }

    private double Coordinate(double value) => isLogarithmic ? Math.Log10(value) : Math.Clamp(value, -Largest, Largest);

    private string Label(double coordinate, double step)
    {
        if (isLogarithmic)
        {
            return low >= -3 && high <= 4
                ? Math.Pow(10, coordinate).ToString("0.###", CultureInfo.InvariantCulture)
                : string.Create(CultureInfo.InvariantCulture, $"1e{(int)coordinate}");
        }

        double size = Math.Max(Math.Abs(low), Math.Abs(high));
        int lastDigit = (int)Math.Floor(Math.Log10(step) + 1e-9);
        string format = size is >= 1e-3 and < 1e6
            ? "0." + new string('0', Math.Max(-lastDigit, 0))
            : "0." + new string('#', Math.Max((int)Math.Floor(Math.Log10(size)) - lastDigit, 0)) + "e0";
        return coordinate == 0 ? "0" : coordinate.ToString(format, CultureInfo.InvariantCulture);
    }
}
