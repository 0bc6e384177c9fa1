using PrePdhg.Blocks.Stacking;
using PrePdhg.Certificates.DualRepair;
using PrePdhg.Numerics.Saddles;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.FactoredAdmm;

/// <summary>A way to factor KᵀRK, and how to pace the work with it.</summary>
/// <param name="Create">Makes its solver.</param>
/// <param name="Damping">Keeps a pivot above the rounding of its column.</param>
/// <param name="EpochLength">The iterations on one factor.</param>
/// <param name="FirstEpochs">What the first turn may take, and what most problems need far less of.</param>
/// <param name="Wait">The iterations of the first method that pay for the first turn.</param>
internal sealed record ExactMetric(Func<INormalSolver> Create, double Damping, int EpochLength, int FirstEpochs, double Wait)
{
    private const int ShortestEpoch = 10;

    /// <summary>The epochs of a first turn, times the rows of K, that take a second or two.</summary>
    private const double RowsOfFirstTurn = 2e6;

    /// <summary>What an iteration of the first method costs beyond its products, in multiplications for each row.</summary>
    private const double RowCost = 100;

    /// <summary>The memory of its factors, if that is worth counting.</summary>
    public double Bytes { get; private init; }

    /// <summary>Whether it is the factor that a thorough audit has.</summary>
    public bool IsOfAudit { get; private init; }

    /// <summary>By Givens rotations, for a problem whose rows the audit writes out.</summary>
    public static ExactMetric Of(FactorPlan plan, double leastWait)
    {
        double iteration = (2.0 * plan.K.EntryCount) + (RowCost * plan.K.Rows);
        double wait = Math.Max(leastWait, 10 * plan.Cost / iteration);
        int epochs = (int)Math.Clamp(RowsOfFirstTurn / plan.K.Rows, 40, 300);
        return new ExactMetric(() => new WeightedFactor(plan), Damping: 1e-30, ShortestEpoch, epochs, wait) { IsOfAudit = true };
    }

    /// <summary>By a dense or sparse factorisation that is kept for as many iterations as it costs.</summary>
    public static ExactMetric Of(SaddleSystem system, Team team)
    {
        double iteration = system.SolveCost + (2 * system.Matrix.PassCost);
        int length = (int)Math.Clamp(system.FactorCost / (2 * iteration), 2 * ShortestEpoch, 100);
        INormalSolver Create() => new SaddleNormals(system.Twin(), team);

        // The audit gets a factor of its own.
        return new ExactMetric(Create, Damping: 1e-14, length, FirstEpochs: 40, Wait: 0) { Bytes = 2 * system.Bytes };
    }
}
