using PrePdhg.Certificates.Auditing;
using PrePdhg.Certificates.Rounding;
using PrePdhg.Engines;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Certificates;

/// <summary>Says what kept a solve from its tolerance, and what to try.</summary>
internal sealed class Shortfall
{
    /// <summary>With a gap this wide, the bound is at most half the objective, and tells next to nothing of the point.</summary>
    private const double IdleGap = 0.5;

    private readonly Certifier certifier;
    private readonly Verdict verdict;
    private readonly SolveStatus status;

    private Shortfall(Certifier certifier, Verdict verdict, SolveStatus status) =>
        (this.certifier, this.verdict, this.status) = (certifier, verdict, status);

    private IBoundProblem Problem => certifier.Problem;

    private StoppingRules Rules => certifier.Rules;

    private string Opening =>
        $"The solve stopped with an error of {Text.Of(verdict.Error)}, above the tolerance of {Text.Of(Rules.Tolerance)}";

    private string Remedy
    {
        get
        {
            string more = status switch
            {
                SolveStatus.IterationLimit => "Raise MaxIterations",
                SolveStatus.TimeLimit => "Raise TimeLimit",
                _ => "It had stopped improving. Rescale or centre the data",
            };
            string automatic = Problem.Plan.IsAutomatic ? "" : ", use Method.Auto without declared metrics";
            return $"{more}{automatic}, or ask for a larger tolerance.";
        }
    }

    private string StateOfBound
    {
        get
        {
            if (!double.IsFinite(certifier.Bound)) return "no bound was found";
            if (Rules.GapOf(verdict.Objective) < IdleGap)
            {
                return $"the objective is {Text.Of(verdict.Objective - certifier.Bound)} from the best bound";
            }

            return $"the best bound, {Text.Of(certifier.Bound)}, is too far from the objective, {Text.Of(verdict.Objective)}, "
                + "to tell how good the point is";
        }
    }

    public static string Of(Certifier certifier, in Verdict verdict, SolveStatus status) =>
        new Shortfall(certifier, verdict, status).Explain();

    private string Explain()
    {
        if (verdict.Error <= Rules.Tolerance) return OfUnconfirmedEstimate();
        return verdict is { IsEstimate: false, Findings: { } findings } ? Of(findings) : $"{Opening}: {CauseWithoutAudit()}. {Remedy}";
    }

    // Sums over all rows may hide a row that is missed, and small residuals a distant solution.
    private string OfUnconfirmedEstimate()
    {
        bool isGapClosed = Rules.Optimum is not null || Rules.GapOf(verdict.Objective) <= Rules.Tolerance;
        string missing = isGapClosed ? "its constraints were not checked one by one" : StateOfBound;
        return $"The solve stopped before it could confirm its estimated error of {Text.Of(verdict.Error)}, "
            + $"which is within the tolerance of {Text.Of(Rules.Tolerance)}: {missing}. {Remedy}";
    }

    private string CauseWithoutAudit() => verdict.Rule switch
    {
        StoppingRule.CertifiedGap => StateOfBound,
        StoppingRule.KnownOptimum => "the point was still too far from the given optimum",
        _ => "the residuals were still too large",
    };

    private string Of(Findings findings)
    {
        if (findings.Infeasibility > Math.Max(Rules.Tolerance, RoundingBudget.ZeroLevel(Problem.Bound.Precision.Epsilon)))
        {
            string row = certifier.Audit.Problem.Describe(findings.WorstRow);
            return $"{Opening}: {row} misses its constraint by {Text.Of(findings.Infeasibility)} of its size. "
                + $"Check that the constraints can be met. {Remedy}";
        }

        if (Math.Abs(findings.Objective) <= Rules.Tolerance * Problem.Scales.Objective)
        {
            return $"{Opening}: the objective is near zero, where no relative gap can close. Set AbsoluteTolerance to what counts as zero.";
        }

        if (Rules.IsBeyondPrecision(findings))
        {
            string wider = Problem.Bound.Precision.IsSingle ? "solve in double precision, " : "";
            return $"{Opening}, at the limit of this precision: rounding x moves the objective by up to {Text.Of(findings.Rounding)}. "
                + $"Subtract any large constant from the data, {wider}or ask for a larger tolerance.";
        }

        return $"{Opening}: {CauseOf(findings)}. {Remedy}";
    }

    private string CauseOf(Findings findings)
    {
        double allowed = Rules.Tolerance * Rules.SizeOf(findings.Objective, 0);
        if (findings.Slack > allowed && findings.Slack > findings.Complementarity)
        {
            return $"what the constraints are missed by may be worth {Text.Of(findings.Slack)}";
        }

        bool isBoundIdle = Rules.GapOf(findings.Objective) >= IdleGap;
        return isBoundIdle ? $"{StateOfBound}, and the duals are out of balance by {Text.Of(findings.DualResidual)}" : StateOfBound;
    }
}
