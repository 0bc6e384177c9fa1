using PrePdhg.Certificates.Auditing;
using PrePdhg.Certificates.Rounding;
using PrePdhg.Engines;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Certificates;

/// <summary>Says what kept a solve from its tolerance, and what to try.</summary>
internal static class Shortfall
{
    public static string Of(Certifier certifier, in Verdict verdict, SolveStatus status)
    {
        (IBoundProblem problem, StoppingRules rules) = (certifier.Problem, certifier.Rules);
        string more = status switch
        {
            SolveStatus.IterationLimit => "Raise MaxIterations",
            SolveStatus.TimeLimit => "Raise TimeLimit",
            _ => "It had stopped improving. Rescale or centre the data",
        };
        string automatic = problem.Plan.IsAutomatic ? "" : ", use Method.Auto without declared metrics";
        string remedy = $"{more}{automatic}, or ask for a larger tolerance.";
        string opening = $"The solve stopped with an error of {Text.Of(verdict.Error)}, above the tolerance of {Text.Of(rules.Tolerance)}";
        if (verdict.IsEstimate || verdict.Findings is not { } findings)
        {
            return $"{opening}: the {(verdict.Rule == StoppingRule.Residuals ? "residuals were" : "gap was")} still too large. {remedy}";
        }

        if (findings.Infeasibility > Math.Max(rules.Tolerance, RoundingBudget.ZeroLevel(problem.Bound.Precision.Epsilon)))
        {
            string row = certifier.Audit.Problem.Describe(findings.WorstRow);
            return $"{opening}: {row} misses its constraint by {Text.Of(findings.Infeasibility)} of its size. "
                + $"Check that the constraints can be met. {remedy}";
        }

        if (Math.Abs(findings.Objective) <= rules.Tolerance * problem.Scales.Objective)
        {
            return $"{opening}: the objective is near zero, where no relative gap can close. Set AbsoluteTolerance to what counts as zero.";
        }

        if (rules.IsBeyondPrecision(findings))
        {
            string wider = problem.Bound.Precision.IsSingle ? "solve in double precision, " : "";
            return $"{opening}, at the limit of this precision: rounding x moves the objective by up to {Text.Of(findings.Rounding)}. "
                + $"Subtract any large constant from the data, {wider}or ask for a larger tolerance.";
        }

        return $"{opening}: {Cause(findings, rules, certifier.Bound)}. {remedy}";
    }

    private static string Cause(Findings findings, StoppingRules rules, double bound)
    {
        double allowed = rules.Tolerance * rules.SizeOf(findings.Objective, 0);
        if (findings.Slack > allowed && findings.Slack > findings.Complementarity)
        {
            return $"what the constraints are missed by may be worth {Text.Of(findings.Slack)}";
        }

        return double.IsFinite(bound)
            ? $"the objective is {Text.Of(findings.Objective - bound)} from the best bound"
            : $"no bound was found, and the duals are out of balance by {Text.Of(findings.DualResidual)}";
    }
}
