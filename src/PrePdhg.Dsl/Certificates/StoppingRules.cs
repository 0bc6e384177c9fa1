using PrePdhg.Certificates.Auditing;
using PrePdhg.Certificates.InEngine;
using PrePdhg.Certificates.Rounding;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Certificates;

/// <summary>What is reported of a point.</summary>
/// <param name="Objective">Its objective.</param>
/// <param name="Infeasibility">How far it misses the constraints.</param>
/// <param name="Rule">The rule that applies to it.</param>
/// <param name="Error">Its error under that rule.</param>
internal readonly record struct Verdict(double Objective, double Infeasibility, StoppingRule Rule, double Error)
{
    /// <summary>Whether the error is only an estimate, on which no solve may end.</summary>
    public bool IsEstimate { get; init; }

    /// <summary>What it rests on, if the point was judged row by row.</summary>
    public Findings? Findings { get; init; }
}

/// <summary>The rules that turn the facts about a point and the best lower bound into an error.</summary>
internal sealed class StoppingRules(SolveOptions options, Precision precision, Func<double> bestBound)
{
    /// <summary>Residuals may end a solve when a repaired bound lies within this many tolerances.</summary>
    public const double BoundTolerances = 10;

    /// <summary>Residuals this far below the tolerance show that it is the repair, and not the point, that keeps the gap open.</summary>
    public const double HopelessRepair = 1e-3;

    /// <summary>A way to a bound whose rounding takes more than this share of those tolerances is of no use.</summary>
    private const double AffordableRounding = 0.7;

    public double Tolerance { get; } = options.Tolerance ?? (precision.IsSingle ? 1e-4 : 1e-6);

    /// <summary>The infeasibility up to which a gap counts as certified.</summary>
    public double FeasibilityLimit => Math.Min(Math.Max(Tolerance, precision.Epsilon), precision.IsSingle ? 1e-4 : 1e-10);

    public double? Optimum => options.Optimum;

    private double Bound => bestBound();

    public bool IsMet(in Verdict verdict) => !verdict.IsEstimate && verdict.Error <= Tolerance && Tolerance > 0;

    /// <summary>Whether the bound lies within <see cref="BoundTolerances"/> of the objective, or both are zero but for rounding.</summary>
    public bool IsProven(in Verdict verdict)
    {
        if (!double.IsFinite(Bound)) return false;

        // The distance from a known optimum of zero is absolute.
        double gap = Optimum == 0 ? Math.Abs(verdict.Objective - Bound) : GapOf(verdict.Objective);
        return gap / BoundTolerances <= Tolerance || (verdict.Findings is { IsZero: true } findings && IsGapRounding(findings));
    }

    /// <summary>Whether a bound that gives way by so much for its rounding can still prove this objective.</summary>
    public bool CanAfford(double allowance, double objective) =>
        allowance <= AffordableRounding * BoundTolerances * Tolerance * SizeOf(objective, 0);

    /// <summary>What a gap between these two is relative to.</summary>
    public double SizeOf(double objective, double bound) =>
        Math.Max(Math.Max(Math.Abs(objective), Math.Abs(bound)), Tolerance > 0 ? options.AbsoluteTolerance / Tolerance : 0);

    /// <summary>It has two sides: an objective below the bound shows that the point is not feasible. Without a bound it is 1.</summary>
    public double GapOf(double objective) => double.IsFinite(Bound) ? Share(Math.Abs(objective - Bound), SizeOf(objective, Bound)) : 1;

    /// <summary>From the sums of a measurement, which settle it only for a point that misses no constraint at all.</summary>
    public Verdict Assess(in Estimate point, bool canCertify)
    {
        var verdict = new Verdict(point.Objective, point.Infeasibility, StoppingRule.Residuals, point.Residual) { IsEstimate = true };
        if (Optimum is { } optimum)
        {
            return KnownOptimum(point.Objective, point.Infeasibility, optimum) with { IsEstimate = !point.MeetsConstraints };
        }

        double gap = GapOf(point.Objective);
        bool isCertified = point.IsFeasible && double.IsFinite(Bound) && (canCertify || gap <= Tolerance);
        bool isEstimate = !point.MeetsConstraints || IsBlurred(point, Tolerance);
        return isCertified ? verdict with { Rule = StoppingRule.CertifiedGap, Error = gap, IsEstimate = isEstimate } : verdict;
    }

    /// <summary>The same once the engine has judged the point's rows, or if it misses none and the bound is a repaired one.</summary>
    public Verdict AssessRepaired(in Estimate point, in RowMisses rows)
    {
        double objective = point.Objective + rows.ObjectiveChange;
        double gap = GapOf(objective);
        double slack = Share(rows.Slack, SizeOf(objective, Bound));
        double local = objective < Bound ? gap : Math.Max(EstimatedGap(point, rows), gap / BoundTolerances);
        double residuals = Math.Max(rows.Infeasibility, Math.Min(gap + slack, local));
        bool isFeasible = rows.Infeasibility <= FeasibilityLimit && slack <= Tolerance / 2;
        Verdict verdict = isFeasible && (gap <= Tolerance || residuals > Tolerance)
            ? new Verdict(objective, rows.Infeasibility, StoppingRule.CertifiedGap, gap)
            : new Verdict(objective, rows.Infeasibility, StoppingRule.Residuals, residuals);
        return verdict with { IsEstimate = IsBlurred(point, BoundTolerances * Tolerance) };
    }

    /// <summary>The same from its residuals alone, which are evidence and no proof.</summary>
    public Verdict AssessUnproven(in Estimate point, in RowMisses rows) => new(
        point.Objective + rows.ObjectiveChange,
        rows.Infeasibility,
        StoppingRule.Residuals,
        Math.Max(point.Residual, EstimatedGap(point, rows)));

    /// <summary>The error of such a point if its dual could be repaired for free.</summary>
    public double EstimatedGap(in Estimate point, in RowMisses rows) =>
        Math.Max(rows.Infeasibility, point.LocalGaps + Share(rows.Slack + Math.Abs(rows.GapChange), SizeOf(point.Objective, 0)));

    public Verdict Assess(Findings findings)
    {
        if (Optimum is { } optimum) return KnownOptimum(findings.Objective, findings.Infeasibility, optimum) with { Findings = findings };

        double gap = GapOf(findings.Objective);
        double slack = Share(findings.Slack, SizeOf(findings.Objective, double.IsFinite(Bound) ? Bound : 0));
        double residuals = Math.Max(findings.Infeasibility, ResidualsOf(findings, gap, slack));
        bool isFeasible = findings.Infeasibility <= FeasibilityLimit && (slack <= Tolerance / 2 || findings.Slack == 0);
        bool isGapDecisive = gap <= Tolerance || (residuals > Tolerance && findings.Proof != Proof.None);
        bool isCertified = isFeasible && double.IsFinite(Bound) && isGapDecisive;
        var verdict = new Verdict(findings.Objective, findings.Infeasibility, StoppingRule.Residuals, residuals) { Findings = findings };
        return isCertified ? verdict with { Rule = StoppingRule.CertifiedGap, Error = gap } : verdict;
    }

    /// <summary>What ranks an audited point among others.</summary>
    public Estimate EstimateOf(Findings findings) => new()
    {
        Objective = findings.Objective,
        Infeasibility = findings.Infeasibility,
        Residual = Math.Max(EstimatedGap(findings), findings.DualResidual),
        IsFeasible = findings.Infeasibility <= FeasibilityLimit,
        HasDiverged = !double.IsFinite(findings.Objective),
    };

    /// <summary>The error if the dual could be repaired for free, which tells whether a repair is worth trying.</summary>
    public double EstimatedGap(Findings findings) =>
        Math.Max(
            findings.Infeasibility,
            findings.IsZero ? 0 : Share(findings.Complementarity + findings.Slack, SizeOf(findings.Objective, 0)));

    /// <summary>Whether all that is left of the error is what rounding x can cause, and that is about the tolerance or more.</summary>
    public bool IsBeyondPrecision(Findings findings)
    {
        double gap = Math.Min(Math.Abs(findings.Objective - Bound), findings.Complementarity + findings.DualSlack);
        bool meetsRows = findings.Infeasibility <= RoundingBudget.ZeroLevel(precision.Epsilon);
        bool isRounding = meetsRows && gap <= RoundingBudget.ZeroLevel(findings.Rounding);
        return isRounding && RoundingBudget.ZeroLevel(findings.Rounding) > Tolerance * SizeOf(findings.Objective, 0);
    }

    private static double Share(double amount, double size) => amount == 0 ? 0 : amount / size;

    // The engine's own bounds give way by as much. But the audit's are for the data as given, and its objective must be too.
    private bool IsBlurred(in Estimate point, double share) => share > 0 && point.RoundingOfData > share * SizeOf(point.Objective, Bound);

    private Verdict KnownOptimum(double objective, double infeasibility, double optimum)
    {
        double distance = Math.Abs(objective - optimum) / (optimum == 0 ? 1 : SizeOf(optimum, 0));
        return new Verdict(objective, infeasibility, StoppingRule.KnownOptimum, Math.Max(distance, infeasibility));
    }

    // No relative gap can close there, so the gap must be rounding too.
    private bool IsZeroOptimum(Findings findings)
    {
        if (!findings.IsZero || findings.Proof == Proof.NotSought || Bound > 0) return false;
        double zero = RoundingBudget.ZeroLevel(findings.Rounding);
        bool hasNoResiduals = findings.DualResidual <= Tolerance && findings.Complementarity + findings.DualSlack <= zero;
        return IsGapRounding(findings) || (findings.Proof == Proof.None && hasNoResiduals);
    }

    private bool IsGapRounding(Findings findings) => Math.Abs(findings.Objective - Bound) <= RoundingBudget.ZeroLevel(findings.Rounding);

    private double ResidualsOf(Findings findings, double gap, double slack)
    {
        if (IsZeroOptimum(findings)) return 0;

        double size = SizeOf(findings.Objective, 0);
        double local = Share(findings.Complementarity, size) + slack;
        double unproven = Math.Max(findings.DualResidual, local + Share(findings.DualSlack, size));

        // A bound above the objective is never the repair's fault.
        double contradiction = findings.Objective < Bound ? gap : 0;
        return Math.Min(gap + slack, Math.Max(contradiction, findings.Proof switch
        {
            Proof.Scaled => Math.Min(Math.Max(local, gap / BoundTolerances), unproven / HopelessRepair),
            Proof.Factored when double.IsFinite(Bound) => Math.Max(local, gap / BoundTolerances),
            Proof.None => unproven,
            _ => double.PositiveInfinity,
        }));
    }
}
