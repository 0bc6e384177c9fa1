using PrePdhg.Blocks.Stacking;
using PrePdhg.Certificates.Auditing;
using PrePdhg.Certificates.DualRepair;
using PrePdhg.Certificates.Rounding;
using PrePdhg.Certificates.Rows;
using PrePdhg.Numerics;

namespace PrePdhg.Certificates.Rays;

/// <summary>
/// Turns the drift of the iterates into a proof that there is no solution. A ray must hold to rounding in every row and column.
/// </summary>
internal sealed class RayProofs(Inspection inspection, Tangents tangents, LeastChange leastChange)
{
    private const int MostRounds = 8;

    /// <summary>Where projections are dear, they only get a drift that already outweighs its own flaws this many times.</summary>
    private const double Promising = 10;

    private readonly RowProblem problem = inspection.Problem;
    private readonly RowSystem k = inspection.Problem.K;

    /// <summary>Whether projections are cheap enough, or wanted enough, to be spent on a drift that does not look promising.</summary>
    public required bool TriesEveryDrift { get; init; }

    private double Doubt => RoundingBudget.OfData(inspection.Epsilon);

    /// <summary>
    /// Whether multipliers near <paramref name="drift"/> add the constraints up to an impossible one. That is a positive
    /// lower bound for the problem with each function replaced by its domain.
    /// </summary>
    /// <remarks>The bounds that the point rests on are tried first, since a far one can outweigh all others.</remarks>
    public bool ProveInfeasible(double[] drift) =>
        ProveInfeasible(drift, keepsAllBounds: false) || ProveInfeasible(drift, keepsAllBounds: true);

    private bool ProveInfeasible(double[] drift, bool keepsAllBounds)
    {
        Touch touch = inspection.Touch with { IsOfDomain = true, KeepsAllBounds = keepsAllBounds };
        var w = new double[k.Rows];
        problem.Tangent(touch, drift, w);

        double[] completed = [.. w];
        problem.Complete(completed);
        if (tangents.Prove(completed, touch with { KeepsAllBounds = true }) > Margin(completed)) return true;

        // Bounds on x take what they can of Aᵀz.
        double height = problem.Tangent(touch, completed, w).Value;
        if (!(height > 0) || (!TriesEveryDrift && !(height > Promising * WorthOfDualResidual(w)))) return false;
        double[] weights = [.. w.Select((entry, row) => Math.Abs(entry) / k.Units.OfRow[row])];
        double margin = Margin(w);
        return new ProjectedRepair(tangents, leastChange).Repair(w, weights, touch, margin) > Math.Max(margin, Margin(w));
    }

    /// <summary>Whether the objective falls for ever along a direction near <paramref name="drift"/> that no constraint limits.</summary>
    public bool ProveDescent(double[] drift)
    {
        double[] d = [.. drift];
        var image = new double[k.Rows];
        var allowed = new double[k.Rows];
        var sizes = new double[k.Rows];
        var weights = new double[k.Rows];
        for (int round = 0; round < MostRounds; round++)
        {
            k.Apply(d, image);
            k.RowSizes(d, sizes);
            Reading growth = problem.Recession(image, allowed);
            if (!(growth.Value < 0)) return false;

            bool holds = true;
            for (int i = 0; i < k.Rows; i++)
            {
                if (Math.Abs(image[i] - allowed[i]) <= RoundingBudget.Residual * sizes[i]) continue;
                holds = false;
                weights[i] = 1 / Math.Pow(k.Units.OfRow[i], 2);
                if (i < k.Columns) d[i] = 0;
            }

            if (round == 0 && !TriesEveryDrift && -growth.Value < Promising * WorthOfMisses(image, allowed)) return false;
            if (k.AllReduce.All(holds))
            {
                double worthOfRows = k.AllReduce.AbsoluteDot(inspection.Scales.Prices, sizes);
                return -growth.Value > Doubt * (growth.Magnitude + worthOfRows);
            }

            if (!leastChange.Silence(d, weights) && !leastChange.ClearUnsilenced(d, weights)) return false;
        }

        return false;
    }

    private double WorthOfDualResidual(double[] w)
    {
        var dualResidual = new double[k.Columns];
        k.ApplyTransposed(w, dualResidual);
        return k.AllReduce.AbsoluteDot(dualResidual, inspection.Distances);
    }

    private double WorthOfMisses(double[] image, double[] allowed)
    {
        CarefulSum worth = default;
        for (int i = 0; i < k.Rows; i++)
        {
            double price = Math.Abs(inspection.Multipliers[i]) + inspection.Scales.Prices[i];
            worth.Add(Math.Abs(image[i] - allowed[i]) * price);
        }

        return k.AllReduce.Sum(worth);
    }

    private double Margin(double[] w) =>
        Doubt * (k.AllReduce.AbsoluteDot(w, inspection.Sizes) + k.AllReduce.AbsoluteDot(w, inspection.Scales.Moves));
}
