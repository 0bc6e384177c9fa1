namespace PrePdhg.Compiler.Contract;

/// <summary>
/// What compiled loops and the library that runs them must agree on. Whatever follows from a plan is in its
/// <see cref="Fingerprint"/>. The version stands for the rest, and must be raised when any of this changes:
/// <list type="bullet">
/// <item>how the signatures of declarations and methods are spelled;</item>
/// <item>what the members of <c>Rows</c>, <c>Arithmetic</c>, <c>Lanes</c> and <c>Pointwise</c> mean;</item>
/// <item>how a row is laid out and padded, and which cells a loop's three versions are given;</item>
/// <item>what an <c>Op</c> computes, and which stores the generator may drop.</item>
/// </list>
/// </summary>
internal static class LoopContract
{
    public const int Version = 2;

    /// <summary>What the loops of release 1.0.0 count as, which state no version.</summary>
    public const int Unversioned = 0;
}
