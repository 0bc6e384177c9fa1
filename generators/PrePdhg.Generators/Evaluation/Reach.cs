namespace PrePdhg.Generators.Evaluation;

/// <summary>
/// The values, besides blocks, for which a reading goes each way of a run-time choice. Most such values are only data, and their
/// choices would multiply to no purpose, so a declaration is read with the least reach that gives its blocks.
/// </summary>
/// <param name="Taps">Tuples that start with an int and end with a double.</param>
/// <param name="Integers">Any int, since it may be an offset or a loop's bound.</param>
/// <param name="Holders">
/// Lists, objects and functions that can hold any of those. Such a reading also tries all other code, and loops of unknown length.
/// </param>
internal sealed record Reach(bool Taps = false, bool Integers = false, bool Holders = false)
{
    public static Reach Blocks { get; } = new();

    public static Reach Wide { get; } = new(Taps: true, Holders: true);

    public static Reach[] Attempts { get; } =
        [Blocks, new(Taps: true), new(Taps: true, Integers: true), Wide, Wide with { Integers = true }];
}

/// <summary>What depends on a piece of code, which decides how hard it is followed.</summary>
internal enum Stake
{
    /// <summary>It is data, and is skipped.</summary>
    None,

    /// <summary>It is followed if that is short and needs no choice.</summary>
    Speculative,

    /// <summary>It is followed through its choices. If that fails, only a use of its result is an error.</summary>
    Likely,

    /// <summary>It builds blocks, and must be followed.</summary>
    Certain,
}
