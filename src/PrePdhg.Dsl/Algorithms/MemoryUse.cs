namespace PrePdhg.Algorithms;

/// <summary>Memory that an algorithm adds to that of its solver.</summary>
/// <param name="Bytes">How much, without the audit's.</param>
/// <param name="Condition">When it does, unless that is to be expected.</param>
internal readonly record struct MemoryUse(double Bytes, string? Condition = null)
{
    /// <summary>Whether its points will have to be audited.</summary>
    public bool NeedsAudit { get; init; }
}
