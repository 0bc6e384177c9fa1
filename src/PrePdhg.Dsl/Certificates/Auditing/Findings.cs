using PrePdhg.Storing;

namespace PrePdhg.Certificates.Auditing;

/// <summary>What the audit found at one point. Amounts are in the objective's units unless they are called shares.</summary>
internal sealed record Findings
{
    /// <summary>Of a point that has lost its numbers, which no audit can look at.</summary>
    public static Findings OfNaN { get; } = new()
    {
        Objective = double.NaN,
        Infeasibility = double.NaN,
        WorstRow = 0,
        MissAgainstData = double.NaN,
        Slack = double.NaN,
        Complementarity = double.NaN,
        DualResidual = double.NaN,
        DualSlack = double.NaN,
        Rounding = double.NaN,
        IsZero = false,
    };

    public required double Objective { get; init; }

    /// <summary>
    /// The largest share of its own size by which a row is missed, or the share of all bounds together if that is larger.
    /// </summary>
    public required double Infeasibility { get; init; }

    /// <summary>The row that is missed most.</summary>
    public required long WorstRow { get; init; }

    /// <summary>The largest miss as a share of how far its row could be expected to move. A far x does not make it small.</summary>
    public required double MissAgainstData { get; init; }

    /// <summary>What the misses may be worth.</summary>
    public required double Slack { get; init; }

    /// <summary>How far the functions lie above their tangents with the multipliers as slopes.</summary>
    public required double Complementarity { get; init; }

    /// <summary>The largest share of its own size by which a column of Kᵀw misses zero.</summary>
    public required double DualResidual { get; init; }

    /// <summary>What those misses may be worth.</summary>
    public required double DualSlack { get; init; }

    /// <summary>What rounding x to the working precision may change the objective by.</summary>
    public required double Rounding { get; init; }

    /// <summary>Whether the objective and the misses are no more than rounding, and small for the data too.</summary>
    public required bool IsZero { get; init; }

    /// <summary>The best lower bound from this point, or negative infinity.</summary>
    public double Bound { get; init; } = double.NegativeInfinity;

    public Proof Proof { get; init; }

    /// <summary>The findings written to a state, or what that has in their place.</summary>
    public static Findings? Pass(Findings? own, SolveState state) => !state.Pass(own is not null) ? null : new()
    {
        Objective = state.Pass(own?.Objective ?? 0),
        Infeasibility = state.Pass(own?.Infeasibility ?? 0),
        WorstRow = (long)state.Pass((double)(own?.WorstRow ?? 0)),
        MissAgainstData = state.Pass(own?.MissAgainstData ?? 0),
        Slack = state.Pass(own?.Slack ?? 0),
        Complementarity = state.Pass(own?.Complementarity ?? 0),
        DualResidual = state.Pass(own?.DualResidual ?? 0),
        DualSlack = state.Pass(own?.DualSlack ?? 0),
        Rounding = state.Pass(own?.Rounding ?? 0),
        IsZero = state.Pass(own?.IsZero ?? false),
        Bound = state.Pass(own?.Bound ?? 0),
        Proof = (Proof)state.Pass((int)(own?.Proof ?? 0)),
    };
}

/// <summary>What came of the search for a bound, which decides what else must hold before a point counts as solved.</summary>
internal enum Proof
{
    /// <summary>The dual was not repaired.</summary>
    NotSought,

    /// <summary>A repair loses nothing here, so the gap itself must close.</summary>
    Exact,

    /// <summary>The repaired dual was scaled into its domain, which costs several times the true error.</summary>
    Scaled,

    /// <summary>No repair succeeded, so only residuals are left.</summary>
    None,

    /// <summary>A factor repaired the dual, or will once the point is near enough. So residuals alone never do.</summary>
    Factored,
}
