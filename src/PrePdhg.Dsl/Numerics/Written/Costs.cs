namespace PrePdhg.Numerics.Written;

/// <summary>
/// What work costs, in visits to an entry of a sparse matrix.
/// Methods are chosen by these counts and never by a clock, so that solves repeat exactly.
/// </summary>
internal static class Costs
{
    /// <summary>An entry of a dense product.</summary>
    public const double DenseEntry = 0.2;

    /// <summary>A multiplication in a dense Gram matrix or factorisation.</summary>
    public const double Blocked = 0.06;

    /// <summary>What a row costs beside its entries.</summary>
    public const double Line = 8;

    public static double OfCholesky(double order) => order * order * ((Blocked * order / 6) + 2);
}
