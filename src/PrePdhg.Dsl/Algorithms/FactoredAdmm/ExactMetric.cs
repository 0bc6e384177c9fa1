using PrePdhg.Binding;
using PrePdhg.Blocks.Stacking;
using PrePdhg.Certificates.DualRepair;
using PrePdhg.Certificates.Rows;
using PrePdhg.Compiler.Model;
using PrePdhg.Numerics.Saddles;
using PrePdhg.Threading;

namespace PrePdhg.Algorithms.FactoredAdmm;

/// <summary>A way to factor KᵀRK, and how to pace the work with it.</summary>
/// <param name="Create">Makes its solver.</param>
/// <param name="Damping">Keeps a pivot above the rounding of its column.</param>
/// <param name="EpochLength">The iterations on one factor.</param>
/// <param name="FirstEpochs">What the first turn may take, and what most problems need far less of.</param>
/// <param name="Wait">The iterations of the first method that pay for the first turn.</param>
internal sealed record ExactMetric(Func<RowProblem, INormalSolver> Create, double Damping, int EpochLength, int FirstEpochs, double Wait)
{
    /// <summary>A scheme that needs fewer iterations than this never pays for a factor.</summary>
    private const int LeastWait = 200;

    private const int ShortestEpoch = 10;

    /// <summary>What an iteration of the first method costs beyond its products, in multiplications for each row.</summary>
    private const double RowCost = 100;

    /// <summary>The memory of its factors, if that is worth counting.</summary>
    public double Bytes { get; private init; }

    /// <summary>By Givens rotations, for a problem whose rows the audit writes out.</summary>
    public static ExactMetric OfSmall(BoundModel bound)
    {
        ProblemModel model = bound.Model;
        double columns = model.X.Sum(x => (double)bound.SizeOf(x.Space));
        double rows = model.Z.Sum(z => (double)bound.SizeOf(z.Space));
        double denseRows = model.Terms.Where(term => !term.Map.IsLocal).Sum(term => (double)bound.SizeOf(term.Space));
        double iteration = (2 * denseRows * columns) + (RowCost * (rows + columns));
        double wait = Math.Max(LeastWait, 10 * WeightedFactor.Cost(rows, columns) / iteration);
        static INormalSolver Create(RowProblem problem) => new WeightedFactor(((MatrixRows)problem.K).Matrix);
        return new ExactMetric(Create, Damping: 1e-30, ShortestEpoch, FirstEpochs: 300, wait);
    }

    /// <summary>By a dense or sparse factorisation that is kept for as many iterations as it costs.</summary>
    public static ExactMetric Of(SaddleSystem system, Team team)
    {
        double iteration = system.SolveCost + (2 * system.Matrix.PassCost);
        int length = (int)Math.Clamp(system.FactorCost / (2 * iteration), 2 * ShortestEpoch, 100);
        INormalSolver Create(RowProblem _) => new SaddleNormals(system.Twin(), team);

        // The audit gets a factor of its own.
        return new ExactMetric(Create, Damping: 1e-14, length, FirstEpochs: 40, Wait: 0) { Bytes = 2 * system.Bytes };
    }
}
