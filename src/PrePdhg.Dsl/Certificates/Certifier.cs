using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Certificates.Auditing;
using PrePdhg.Compiler.Ir;
using PrePdhg.Engines;
using PrePdhg.Storing;

namespace PrePdhg.Certificates;

/// <summary>An audited point.</summary>
/// <param name="X">All variables end to end, in values that the working precision holds.</param>
/// <param name="W">The multipliers of all rows.</param>
/// <param name="Findings">What the audit found.</param>
internal sealed record AuditedPoint(double[] X, double[] W, Findings Findings);

/// <summary>Takes points to the audit for one solve, and decides how much effort each is worth.</summary>
internal sealed class Auditor<T>(BoundProblem<T> problem, StoppingRules rules)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A repair is tried once the residuals that need none are within this many tolerances.</summary>
    private const double HopefulTolerances = 3;

    /// <summary>A repair may take one projection for this many iterations so far.</summary>
    private const int IterationsPerProjection = 10;

    private const int MostProjections = 256;

    /// <summary>An entry that has fallen to this share of the largest that it has been may be on its way to zero.</summary>
    private const double Vanishing = 1e-9;

    private readonly Engine<T> engine = problem.Engine;
    private double[]? peaks;

    public Audit Audit => problem.Audit;

    /// <summary>Whether any point so far met the constraints, which a proof of unboundedness needs.</summary>
    public bool HasSeenFeasible { get; private set; }

    // With no tolerance, the usual one still says which entries are remnants.
    private double Tolerance => rules.Tolerance > 0 ? rules.Tolerance : 1e-6;

    /// <summary>Inspects a point of the engine with its present duals.</summary>
    public AuditedPoint Inspect(Field[] point)
    {
        double[] x = engine.Transfer.ReadDoubles(point);
        return Inspect(x, Audit.MultipliersOf(x, engine.Transfer.ReadDoubles(problem.Plan.Model.Z)), null);
    }

    public AuditedPoint Inspect(double[] x, double[] w, double[]? penalties)
    {
        x = Array.ConvertAll(x, entry => double.CreateTruncating(T.CreateTruncating(entry)));
        Findings findings = Audit.Inspect(x, w, Tolerance, penalties);
        Raise(findings.Bound);
        HasSeenFeasible |= findings.MissAgainstData <= Tolerance;
        return new AuditedPoint(x, w, findings);
    }

    /// <summary>Repairs the dual of the point last inspected, if that may end the solve.</summary>
    /// <param name="point">That point.</param>
    /// <param name="iterations">The work so far, which sets the effort.</param>
    /// <param name="penalties">Those that it was inspected with.</param>
    public AuditedPoint Settle(AuditedPoint point, int iterations, double[]? penalties = null)
    {
        if (rules.Optimum is not null || IsSolved(point)) return point;
        if (rules.EstimatedGap(point.Findings) <= HopefulTolerances * rules.Tolerance) point = Repair(point, iterations);
        if (IsSolved(point) || Snap(point) is not { } snapped) return point;

        // Rounding is relative, so an optimum of zero at entries of zero is only reached by setting them.
        AuditedPoint other = Inspect(snapped, point.W, penalties);
        if (!IsSolved(other) && rules.EstimatedGap(other.Findings) <= rules.Tolerance) other = Repair(other, iterations);
        if (IsSolved(other)) return other;
        Inspect(point.X, point.W, penalties);
        return point;
    }

    public AuditedPoint Repair(AuditedPoint point, int iterations)
    {
        double objective = point.Findings.Objective;
        double enough = objective - (0.9 * rules.Tolerance * rules.SizeOf(objective, 0));
        Audit.Allow(iterations);
        int projections = Math.Min(iterations / IterationsPerProjection, MostProjections);
        Findings findings = Audit.Repair(point.Findings, projections, enough, problem.CanFactor);
        Raise(findings.Bound);
        return point with { Findings = findings };
    }

    public bool IsSolved(AuditedPoint point) => rules.IsMet(rules.Assess(point.Findings));

    /// <summary>Takes in a bound. A solve claims no more digits than its precision has.</summary>
    public void Raise(double bound) => rules.Raise(bound - (problem.Bound.Precision.Epsilon * Math.Abs(bound)));

    public void Persist(SolveState state)
    {
        HasSeenFeasible = state.Pass(HasSeenFeasible);
        peaks = state.Pass(peaks);
        if (state.Pass(problem.HasAudit && Audit.HasLearned)) Audit.Persist(state);
    }

    private double[]? Snap(AuditedPoint point)
    {
        peaks ??= Audit.Scales.Moves[..point.X.Length];
        TensorPrimitives.MaxMagnitude<double>(peaks, point.X, peaks);
        Findings findings = point.Findings;
        bool objectiveVanishes = Math.Abs(findings.Objective) <= Tolerance * problem.Scales.Objective;
        bool rowVanishes = findings.Infeasibility > Tolerance && findings.MissAgainstData < Vanishing;
        if (!objectiveVanishes && !rowVanishes) return null;

        // Data that gives the objective no scale is homogeneous, and if its optimum is zero then the start has it.
        bool isRounding = Math.Abs(findings.Objective) <= Inspection.ZeroLevel(findings.Rounding);
        if (problem.IsAutomatic && Audit.Scales.Objective == 0 && isRounding) return Audit.Scales.Start;

        double share = Math.Max(Vanishing, 100 * problem.Bound.Precision.Epsilon);
        double[] snapped = [.. point.X.Zip(peaks, (entry, peak) => Math.Abs(entry) < share * Math.Abs(peak) ? 0 : entry)];
        return Audit.Problem.AllReduce.All(snapped.AsSpan().SequenceEqual(point.X)) ? null : snapped;
    }
}
