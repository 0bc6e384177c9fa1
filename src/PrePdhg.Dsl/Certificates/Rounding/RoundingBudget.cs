using PrePdhg.Compiler.Ir;

namespace PrePdhg.Certificates.Rounding;

/// <summary>
/// What every certificate allows for rounding. ε is the unit roundoff of the precision that a number was worked out in,
/// and sizes are taken before any cancellation.
/// </summary>
internal static class RoundingBudget
{
    /// <summary>The ε of the audit and of the methods for matrices, which work in double precision.</summary>
    public const double Epsilon = Limits.DoubleEpsilon;

    /// <summary>The error of an entry of Ax, in units of ε|A||x|.</summary>
    public const double Product = 2;

    /// <summary>What a row may miss its constraint by, or a column of Aᵀz its slope, in units of ε times its size.</summary>
    public const double Miss = 8;

    /// <summary>The same as a share, in double precision.</summary>
    public const double Residual = Miss * Epsilon;

    /// <summary>A slope that clipping moves by no more than this share was in its domain.</summary>
    public const double Clipping = 16 * Epsilon;

    /// <summary>What a projection by a transform leaves, in units of ε.</summary>
    public const double Transform = 1e4;

    /// <summary>A number that is no more than this many of its own roundings counts as zero.</summary>
    public const double Zero = 32;

    /// <summary>The error of a sum of so many values in double precision, as a share of their absolute sum.</summary>
    public static double OfSum(double count) => Epsilon * (8 + (Math.Sqrt(count) / 4));

    /// <summary>The same for an engine, which works values out in its own precision and adds their partial sums in double.</summary>
    public static double OfMeasuredSum(double epsilon) => (4 * epsilon) + 1e-14;

    /// <summary>The share by which the data may be off without undoing a proof. It may have been worked out in double.</summary>
    public static double OfData(double epsilon) => (4 * epsilon) + (64 * Epsilon);

    /// <summary>The share of its largest part to which a repair in an engine cancels Aᵀz + ∂f. What is left is charged.</summary>
    public static double OfImbalance(double epsilon) => Math.Max(64 * epsilon, Transform * Epsilon);

    /// <summary>The most that it may leave, if it cannot get that far.</summary>
    public static double MostImbalance(double epsilon) => 4 * OfImbalance(epsilon);

    /// <summary>What to multiply a dual by that lies <paramref name="gauge"/> times as far out as its domain reaches.</summary>
    public static double ScaleIntoDomain(double gauge, double epsilon) => 1 / (gauge * (1 + (4 * epsilon)));

    public static bool IsInDomain(double gauge, double epsilon) => gauge <= 1 + (64 * epsilon);

    public static double ZeroLevel(double rounding) => Zero * rounding;
}
