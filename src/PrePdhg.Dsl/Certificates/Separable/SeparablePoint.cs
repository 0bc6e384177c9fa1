using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Certificates.Auditing;
using PrePdhg.Certificates.DualRepair;
using PrePdhg.Numerics.Saddles;
using PrePdhg.Solving;
using PrePdhg.Threading;

namespace PrePdhg.Certificates.Separable;

/// <summary>Judges the candidates of one solve: by a quick check, and by the audit where that cannot settle a promising one.</summary>
internal sealed class MatrixJudge<T>(Attempt<T> attempt, SeparableProblem problem, Team team)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>What an audit may spend on its repair is as for a solve of this many iterations.</summary>
    private const int Effort = 500;

    private readonly GapCheck check = new(problem, team);
    private readonly StoppingRules rules = attempt.Rules;
    private SaddleNormals? lent;

    /// <summary>On the problem's matrix, if its factor is known to be affordable.</summary>
    public SaddleSystem? System { get; set; }

    /// <summary>Of the point that it was last shown, if there was one.</summary>
    public AuditedPoint? Last { get; private set; }

    /// <summary>Whether the candidate ends the solve.</summary>
    /// <param name="point">The candidate.</param>
    /// <param name="mostCost">For a factorisation.</param>
    public bool Accepts(PrimalDualPair point, double mostCost)
    {
        if (!TensorPrimitives.IsFiniteAll<double>(point.X) || !TensorPrimitives.IsFiniteAll<double>(point.Z)) return false;

        Findings quick = Glance(point, mostCost);
        if (quick.Infeasibility == 0 && IsExact && attempt.Auditor.IsSolved(Last!)) return true;

        double size = rules.SizeOf(quick.Objective, 0);
        bool isClosed = quick.Complementarity <= (rules.Tolerance * size) + Inspection.ZeroLevel(quick.Rounding);
        bool isPromising = isClosed && Math.Max(quick.Infeasibility, quick.DualResidual) <= rules.Tolerance;
        bool isOptimum = rules.Optimum is not null && attempt.Auditor.IsSolved(Last!);
        if (!isPromising && !isOptimum && !point.IsFinal) return false;

        Last = attempt.Auditor.Settle(Audit(point), Effort);
        return attempt.Auditor.IsSolved(Last);
    }

    /// <summary>The quick check alone. Its findings end no solve unless they show no miss at all.</summary>
    public Findings Glance(PrimalDualPair point, double mostCost)
    {
        if (attempt.Problem.Bound.Precision.IsSingle) RoundInside(point.X);
        Findings findings = check.Check(point, rules.Tolerance, mostCost);
        if (IsExact) attempt.Auditor.Raise(findings.Bound);
        Last = new AuditedPoint(point.X, problem.MultipliersOf(point, team), findings);
        return findings;
    }

    public AuditedPoint Audit(PrimalDualPair point)
    {
        // The method has a factor of its own to keep.
        if (System is not null && problem.HasAllRows) attempt.Auditor.Audit.Lend(lent ??= new SaddleNormals(System.Twin(), team));
        return Last = attempt.Auditor.Inspect(point.X, problem.MultipliersOf(point, team), null);
    }

    // Only the audit allows for data that was rounded to single precision.
    private bool IsExact => attempt.Problem.Exact.Rounding == 0;

    // The answer is judged as it will be returned.
    private void RoundInside(double[] x)
    {
        for (int j = 0; j < x.Length; j++)
        {
            problem.F.Read(j, out ScalarFunction f);
            float rounded = (float)x[j];
            float inside = rounded < f.Lower ? float.BitIncrement(rounded) : rounded > f.Upper ? float.BitDecrement(rounded) : rounded;
            x[j] = f.Confine(inside);
        }
    }
}
