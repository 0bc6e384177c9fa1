using System.Globalization;
using System.Text.RegularExpressions;

namespace PrePdhg.IO.Files;

/// <summary>Numbers as people and programs spell them.</summary>
internal static partial class NumberText
{
    /// <summary>Parses with a known decimal mark; the other mark, spaces and apostrophes may group thousands.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, char decimalMark, out double value)
    {
        if ((decimalMark == '.' || !text.Contains('.'))
            && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return true;
        }

        // Typeset minus signs, and Fortran's exponent letter.
        string plain = text.ToString().Replace('\u2212', '-').Replace('D', 'E').Replace('d', 'e');
        if (GroupedDigits().Match(plain) is { Success: true } grouped && grouped.Groups[1].ValueSpan[0] != decimalMark)
        {
            plain = grouped.Value.Replace(grouped.Groups[1].Value, "", StringComparison.Ordinal) + plain[grouped.Length..];
        }

        value = 0;
        return (decimalMark == '.' || !plain.Contains('.'))
            && double.TryParse(plain.Replace(decimalMark, '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }

    /// <summary>Whether a cell is a number, a mistyped one or a missing one, rather than a heading.</summary>
    public static bool IsMeantAsValue(ReadOnlySpan<char> text) =>
        NonFinite().IsMatch(text) || IsMissing(text) || NearlyNumber().IsMatch(text);

    public static bool IsNonFinite(ReadOnlySpan<char> text) => NonFinite().IsMatch(text);

    public static bool IsMissing(ReadOnlySpan<char> text) => Missing().IsMatch(text);

    /// <summary>Why a cell that did not give a finite number is refused.</summary>
    public static string Fault(ReadOnlySpan<char> text) =>
        text.IsEmpty ? "is empty; fill in a number"
        : NonFinite().IsMatch(text) || TryParse(text, '.', out double value)
            && !double.IsFinite(value) ? "is not finite; values must be finite"
        : "is not a number; write a plain number such as -1234.5";

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}([.,' \u00A0\u202F\u2009\u2019])[0-9]{3}(?:\1[0-9]{3})*(?![0-9])")]
    private static partial Regex GroupedDigits();

    [GeneratedRegex(@"^[+-]?(nan|inf|infinity|\u221E)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NonFinite();

    [GeneratedRegex(
        @"^(n/?a|null|none|true|false|[-?]|#N/A|#[A-Z/0]+[!?]|#{3,16})$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Missing();

    // A digit before any letter, and too few letters for a word.
    [GeneratedRegex(@"^[^\p{L}\d]*\d\P{L}*(\p{L}\P{L}*){0,3}$")]
    private static partial Regex NearlyNumber();
}
