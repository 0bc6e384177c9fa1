using PrePdhg.Compiler.Ir;

namespace PrePdhg.Numerics.Arrays;

/// <summary>Checks numbers against a <see cref="Rule"/>, and says what was wanted.</summary>
internal static class Rules
{
    public static bool Holds(Rule rule, double value, double largest) => rule switch
    {
        Rule.Finite or Rule.Factor => Math.Abs(value) <= largest,
        Rule.NonNegative => value >= 0 && value <= largest,
        Rule.Positive => value >= 1 / largest && value <= largest,
        Rule.LowerBound => value <= largest,
        Rule.UpperBound => value >= -largest,
        Rule.Sign => Math.Abs(value) == 1,
        Rule.Share => value is >= 0 and <= 1,
        _ => value is 0 or 1,
    };

    /// <summary>A number that keeps the rule, for an entry that has no effect.</summary>
    public static double StandIn(Rule rule) => rule switch
    {
        Rule.Positive or Rule.Sign => 1,
        Rule.LowerBound => double.NegativeInfinity,
        Rule.UpperBound => double.PositiveInfinity,
        _ => 0,
    };

    public static string Wanted(Rule rule, double value) => rule switch
    {
        _ when double.IsFinite(value) && Holds(rule, value, double.MaxValue) => "within the range of single precision",
        Rule.Finite or Rule.Factor => "finite",
        Rule.NonNegative => "finite and not negative",
        Rule.Positive => "finite and positive",
        Rule.LowerBound => "a number or −∞",
        Rule.UpperBound => "a number or +∞",
        Rule.Sign => "−1 or 1",
        Rule.Share => "from 0 to 1",
        _ => "0 or 1",
    };
}
