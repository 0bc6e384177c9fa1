using PrePdhg.Numerics.Maps;
using PrePdhg.Threading;

namespace PrePdhg.Numerics.Systems;

/// <summary>
/// A symbol S ⪰ AᵀA: a level times a response of a <see cref="Basis"/>, or the level at all frequencies if there is none.
/// </summary>
internal sealed record Majorant(double Level, double[]? Response = null)
{
    /// <summary>
    /// From the longest run of an operator's first factors that the basis diagonalises, with the others bounded by their norms.
    /// The last of that run may be replaced by its periodic twin. It is none if there is no such run.
    /// </summary>
    public static Majorant? OfLeadingFactors(FlatOperator<double>[] factors, Basis basis, Team team)
    {
        static bool IsOnGrid(FlatOperator<double> factor) => factor.Traits.GridRank >= 0 && factor is not OrthogonalOperator<double>;
        for (int count = factors.TakeWhile(IsOnGrid).Count(); count > 0; count--)
        {
            FlatOperator<double> last = factors[count - 1];
            if (last.Traits.GridRank == 0) continue;

            FlatOperator<double>[] run = [.. factors[..(count - 1)], basis.IsPeriodic ? last.PeriodicTwin() : last];
            if (basis.ResponseOf(ChainOperator<double>.Of(run), team) is { } response)
            {
                return new(SquaredNormOf(factors[count..], team), response);
            }
        }

        return null;
    }

    public static double SquaredNormOf(FlatOperator<double>[] factors, Team team) =>
        factors.Aggregate(1.0, (product, factor) => product * Norms.SquaredBound(factor, team));
}
