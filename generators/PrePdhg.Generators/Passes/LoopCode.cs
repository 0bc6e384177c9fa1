using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;

namespace PrePdhg.Generators.Passes;

/// <summary>One placed stage as straight-line code. Its loads and stores are at offsets from the cell's first point.</summary>
/// <param name="Note">What it does, and where in the cell.</param>
/// <param name="Values">What is computed here for the first time, operands first.</param>
/// <param name="Stores">What is written to memory here.</param>
/// <param name="Tallies">What is totalled here.</param>
/// <param name="At">The point's own place, whose mask the tallies need.</param>
internal sealed record Block(string Note, List<Expr> Values, List<Store> Stores, List<Tally> Tallies, Offset At)
{
    /// <summary>What this stage takes from memory, even if an earlier one has loaded it already.</summary>
    public HashSet<Expr> Loads { get; init; } = [];
}

/// <summary>The body of a loop, with or without its edge masks.</summary>
internal sealed record LoopCode(Loop Loop, bool HasMasks, Block[] Blocks);
