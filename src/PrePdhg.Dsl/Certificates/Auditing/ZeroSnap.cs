using System.Numerics.Tensors;
using PrePdhg.Certificates.Rounding;
using PrePdhg.Certificates.Rows;
using PrePdhg.Engines;
using PrePdhg.Storing;

namespace PrePdhg.Certificates.Auditing;

/// <summary>Sets vanishing entries of x to zero. Rounding is relative, so an optimum of zero is only reached that way.</summary>
internal sealed class ZeroSnap(CertificateSetup setup, double tolerance)
{
    /// <summary>An entry that has fallen to this share of the largest that it has been may be on its way to zero.</summary>
    private const double Vanishing = 1e-9;

    private readonly IBoundProblem problem = setup.Problem;
    private double[]? peaks;

    /// <summary>None if there is no sign that it would help.</summary>
    public double[]? Of(AuditedPoint point)
    {
        RowScales scales = setup.Audit.Scales;
        peaks = (peaks ?? scales.Moves)[..point.X.Length];
        TensorPrimitives.MaxMagnitude<double>(peaks, point.X, peaks);

        Findings findings = point.Findings;
        bool objectiveVanishes = Math.Abs(findings.Objective) <= tolerance * problem.Scales.Objective;
        bool rowVanishes = findings.Infeasibility > tolerance && findings.MissAgainstData < Vanishing;
        if (!objectiveVanishes && !rowVanishes) return null;

        // Data that gives the objective no scale is homogeneous, and if its optimum is zero then the start has it.
        bool isRounding = Math.Abs(findings.Objective) <= RoundingBudget.ZeroLevel(findings.Rounding);
        if (problem.Plan.IsAutomatic && scales.Objective == 0 && isRounding) return [.. scales.Start];

        double share = Math.Max(Vanishing, 100 * problem.Bound.Precision.Epsilon);
        double[] snapped = [.. point.X.Zip(peaks, (entry, peak) => Math.Abs(entry) < share * Math.Abs(peak) ? 0 : entry)];
        return problem.Bound.AllReduce.All(snapped.AsSpan().SequenceEqual(point.X)) ? null : snapped;
    }

    public void Persist(SolveState state) => peaks = state.PassFrozen(peaks);
}
