using PrePdhg.Certificates.Rows;

namespace PrePdhg.Certificates.DualRepair;

/// <summary>
/// Repairs multipliers by least squares: it balances them, clips them into their domains, pins those that were
/// clipped, and goes round again.
/// </summary>
internal sealed class ProjectedRepair(Tangents tangents, LeastChange leastChange)
{
    /// <summary>Conjugate gradients get half as many.</summary>
    private const int MostRounds = 12;

    /// <summary>The best bound met on the way, or negative infinity.</summary>
    /// <param name="w">Slopes in their domains, which are used up.</param>
    /// <param name="weights">How readily each may move. They are used up too.</param>
    /// <param name="touch">Where the tangents are taken.</param>
    /// <param name="enough">A bound at which to stop.</param>
    public double Repair(double[] w, double[] weights, Touch touch, double enough)
    {
        double best = double.NegativeInfinity;
        bool mayRelease = leastChange.HasFactor && !touch.IsOfDomain;

        // In a degenerate problem all the multipliers of some columns must vanish, and solving only ever shrinks them.
        double[]? floors = touch.IsOfDomain ? null : tangents.ColumnFloors;
        for (int round = 0; round < (leastChange.HasFactor ? MostRounds : MostRounds / 2); round++)
        {
            if (touch.IsOfDomain && round > 0 && !(tangents.Height(w, touch) > 0)) break;
            if (!leastChange.Balance(w, weights, floors))
            {
                // Some of the slopes that lie at an end of their domain may have to leave it.
                bool releases = mayRelease && tangents.Release(w, weights, touch);
                mayRelease = false;

                // A ray can do without any of its rows, and a bound only without those whose slopes vanish.
                bool clears = touch.IsOfDomain
                    ? leastChange.ClearUnbalanced(w, weights)
                    : leastChange.ClearRemnants(w, weights, tangents.Prices);
                if (releases || clears) continue;
                break;
            }

            best = Math.Max(best, tangents.Prove(w, touch));
            if (best >= enough || !tangents.Clip(w, weights, touch)) break;
        }

        return best;
    }
}
