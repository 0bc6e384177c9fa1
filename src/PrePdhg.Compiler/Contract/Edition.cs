namespace PrePdhg.Compiler.Contract;

/// <summary>
/// The release whose routines a plan has. A program that was compiled against an earlier one holds loops for that release's
/// plan, so the library makes that plan again and does without what was added since.
/// </summary>
internal enum Edition
{
    Current,

    /// <summary>No proof runs in the engine, so the audit gives them all.</summary>
    Release110,
}
