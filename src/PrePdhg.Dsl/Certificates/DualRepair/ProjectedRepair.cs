using PrePdhg.Certificates.Rows;

namespace PrePdhg.Certificates.DualRepair;

/// <summary>
/// Repairs multipliers by least squares: it balances them, clips them into their domains, pins those that were
/// clipped, and goes round again.
/// </summary>
internal sealed class ProjectedRepair(Tangents tangents, LeastChange leastChange)
{
    private const int MostRounds = 6;

    /// <summary>The best bound met on the way, or negative infinity.</summary>
    /// <param name="w">Slopes in their domains, which are used up.</param>
    /// <param name="weights">How readily each may move. They are used up too.</param>
    /// <param name="touch">Where the tangents are taken.</param>
    /// <param name="enough">A bound at which to stop.</param>
    public double Repair(double[] w, double[] weights, Touch touch, double enough)
    {
        double best = double.NegativeInfinity;
        for (int round = 0; round < MostRounds; round++)
        {
            if (!leastChange.Balance(w, weights))
            {
                if (leastChange.ClearUnbalanced(w, weights)) continue;
                break;
            }

            best = Math.Max(best, tangents.Prove(w, touch));
            if (best >= enough || !tangents.Clip(w, weights, touch)) break;
        }

        return best;
    }
}
