namespace PrePdhg.Certificates.Auditing;

/// <summary>What the audit found at one point. Amounts are in the objective's units unless they are called shares.</summary>
internal sealed record Findings
{
    public required double Objective { get; init; }

    /// <summary>The largest share of its own size by which a row is missed, or the share of all bounds together if that is larger.</summary>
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
}
