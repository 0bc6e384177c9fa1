using System.Globalization;

namespace PrePdhg.Generators.Emit;

/// <summary>Numbers as C# source, the same in every culture.</summary>
internal static class Literals
{
    public static string Of(int number) => number.ToString(CultureInfo.InvariantCulture);

    public static string Of(long number) => number.ToString(CultureInfo.InvariantCulture) + "L";

    public static string Of(double number)
    {
        if (double.IsNaN(number)) return "double.NaN";
        if (double.IsInfinity(number)) return number > 0 ? "double.PositiveInfinity" : "double.NegativeInfinity";

        // "R" differs between the runtimes that a compiler may run on.
        string text = Enumerable.Range(15, 3).Select(digits => number.ToString("G" + Of(digits), CultureInfo.InvariantCulture))
            .First(candidate =>
                double.TryParse(candidate, NumberStyles.Float, CultureInfo.InvariantCulture, out double parsed) && parsed == number);
        return text.IndexOfAny(['.', 'E']) < 0 ? text + ".0" : text;
    }
}
