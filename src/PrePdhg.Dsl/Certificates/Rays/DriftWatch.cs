using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Algorithms.PrimalDual;
using PrePdhg.Compiler.Model;
using PrePdhg.Storing;

namespace PrePdhg.Certificates.Rays;

/// <summary>Looks for a proof of infeasibility or unboundedness while a residual refuses to fall.</summary>
internal sealed class DriftWatch<T>(Setup<T> setup, Auditor<T> auditor)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A residual that keeps this share from one checkpoint to the next is suspect.</summary>
    private const double Stubborn = 0.9;

    /// <summary>Over fewer iterations, any residual may pause.</summary>
    private const int LeastInterval = 20;

    private readonly ProblemModel model = setup.Plan.Model;
    private double lastViolation = double.PositiveInfinity;
    private double lastDualResidual = double.PositiveInfinity;
    private double[]? lastX;
    private double[]? lastW;
    private int lastIteration;

    /// <summary>Call it at each checkpoint.</summary>
    /// <param name="evidence">The measurement there.</param>
    /// <param name="violation">Its squared distance from the constraints.</param>
    /// <param name="iteration">The work so far, which sets the effort.</param>
    public SolveStatus? Check(in Estimate evidence, double violation, int iteration)
    {
        if (iteration - lastIteration < LeastInterval) return null;
        lastIteration = iteration;

        double noise = 100 * setup.Bound.Precision.Epsilon;
        bool suspectsInfeasible = model.MayBeInfeasible && !evidence.MeetsConstraints && evidence.Infeasibility > noise && violation > Stubborn * Stubborn * lastViolation;
        bool suspectsUnbounded = model.MayBeUnbounded && evidence.DualResidual > noise && evidence.DualResidual > Stubborn * lastDualResidual;
        lastViolation = violation;
        lastDualResidual = evidence.DualResidual;
        if (!(suspectsInfeasible || suspectsUnbounded) || !setup.CanAudit) return null;

        AuditedPoint now = auditor.Inspect(model.X);
        (double[]? earlierX, double[]? earlierW) = (lastX, lastW);
        (lastX, lastW) = (now.X, now.W);
        auditor.Audit.Allow(iteration / 4);
        if (suspectsInfeasible && IsInfeasible(now, earlierW)) return SolveStatus.Infeasible;

        bool descends = suspectsUnbounded && earlierX is not null && auditor.HasSeenFeasible && auditor.Audit.Rays.ProveDescent(Difference(now.X, earlierX));
        return descends ? SolveStatus.Unbounded : null;
    }

    public void Persist(SolveState state)
    {
        state.Note(ref lastViolation);
        state.Note(ref lastDualResidual);
        state.Note(ref lastIteration);
        lastX = state.Pass(lastX);
        lastW = state.Pass(lastW);
    }

    private static double[] Difference(double[] a, double[] b)
    {
        var difference = new double[a.Length];
        TensorPrimitives.Subtract<double>(a, b, difference);
        return difference;
    }

    // An exact dual step leaves z still along the very direction that proves it, and then the misses point there.
    private bool IsInfeasible(AuditedPoint now, double[]? earlierW) =>
        (earlierW is not null && auditor.Audit.Rays.ProveInfeasible(Difference(now.W, earlierW))) || auditor.Audit.Rays.ProveInfeasible(auditor.Audit.Misses());
}
