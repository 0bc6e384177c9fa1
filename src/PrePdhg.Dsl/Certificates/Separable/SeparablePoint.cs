using PrePdhg.Certificates.Auditing;
using PrePdhg.Certificates.Rounding;
using PrePdhg.Threading;

namespace PrePdhg.Certificates.Separable;

/// <summary>
/// A point of a <see cref="SeparableProblem"/>. Its quick bound is that of a <see cref="GapCheck"/>, which may change its arrays.
/// </summary>
/// <param name="certifier">That of the solve.</param>
/// <param name="check">The check.</param>
/// <param name="pair">The point.</param>
/// <param name="measured">What its algorithm says of it, if one has measured it.</param>
internal sealed class SeparablePoint(Certifier certifier, GapCheck check, PrimalDualPair pair, Estimate? measured = null)
    : Candidate(certifier)
{
    private Findings? findings;

    public PrimalDualPair Pair => pair;

    /// <summary>What the check may spend on a factorisation.</summary>
    public double MostCost { get; init; }

    public override Estimate Estimate => measured ?? Rules.EstimateOf(Findings);

    public override int Effort => 500;

    protected override Place OwnPlace => new([], X);

    protected override Verdict QuickVerdict
    {
        get
        {
            Verdict verdict = findings is null && measured is { } own
                ? new Verdict(own.Objective, own.Infeasibility, StoppingRule.Residuals, own.Residual)
                : Rules.Assess(Findings);
            if (findings is { Infeasibility: 0 } && IsDataExact) return verdict;
            if (findings is not null && !IsSingle && check.MeetsConstraints(findings) && IsCertified(verdict)) return verdict;

            // An estimate must not claim what no check has found.
            return verdict with { Error = Math.Max(verdict.Error, 2 * Rules.Tolerance), IsEstimate = true };
        }
    }

    private Findings Findings => findings ??= Check();

    private double[] X => pair.X.Length == check.Problem.DeclaredColumns ? pair.X : pair.X[..check.Problem.DeclaredColumns];

    private bool IsSingle => Certifier.Problem.Bound.Precision.IsSingle;

    // Only the audit allows for data that was rounded to single precision.
    private bool IsDataExact => Certifier.Problem.Exact.Rounding == 0;

    public override void FindQuickBounds(Occasion occasion, Action<double> offer)
    {
        // Nothing cheaper tells the true objective of a point that is to be returned.
        if (occasion != Occasion.Running)
        {
            using var shield = StopScope.Never();
            _ = Findings;
        }

        double bound = Findings.Bound;
        if (IsDataExact) offer(bound);
    }

    public override Scrutiny ScrutinyFor(Occasion occasion)
    {
        if (occasion == Occasion.Running && pair.IsSoonBettered && !IsSingle) return Scrutiny.None;

        bool seemsSolved = Rules.IsMet(Rules.Assess(Findings));
        bool isInDoubt = Audited is null && (Findings.Infeasibility > 0 || seemsSolved);
        if (occasion != Occasion.Running) return isInDoubt ? Scrutiny.Inspect : Scrutiny.None;
        if (check.Problem.IsLifted) return seemsSolved || pair.IsFinal ? Scrutiny.Settle : Scrutiny.None;

        double allowed = (Rules.Tolerance * Rules.SizeOf(Findings.Objective, 0)) + RoundingBudget.ZeroLevel(Findings.Rounding);
        double residual = Math.Max(Findings.Infeasibility, Findings.DualResidual);
        bool isPromising = Findings.Complementarity <= allowed && residual <= Rules.Tolerance;
        return isPromising || pair.IsFinal || (Rules.Optimum is not null && seemsSolved) ? Scrutiny.Settle : Scrutiny.None;
    }

    public override AuditedPoint Inspect() => Certifier.Inspect(X, Multipliers());

    public override double[] ReadDuals() => check.Problem.DualsOf(Audited?.W ?? Multipliers());

    private bool IsCertified(in Verdict verdict) => verdict.Rule == StoppingRule.CertifiedGap && Rules.IsMet(verdict);

    private double[] Multipliers() => check.Problem.MultipliersOf(pair, check.Team);

    private Findings Check()
    {
        if (IsSingle) RoundInside(pair.X);
        return check.Check(pair, Rules.Tolerance, MostCost);
    }

    // The answer is judged as it will be returned.
    private void RoundInside(double[] x)
    {
        for (int j = 0; j < x.Length; j++)
        {
            check.Problem.F.Read(j, out ScalarFunction f);
            float rounded = (float)x[j];
            float inside = rounded < f.Lower ? float.BitIncrement(rounded) : rounded > f.Upper ? float.BitDecrement(rounded) : rounded;
            x[j] = f.Confine(inside);
        }
    }
}
