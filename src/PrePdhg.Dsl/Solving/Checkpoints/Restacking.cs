using System.Numerics;
using PrePdhg.Compiler.Blocks;
using PrePdhg.Compiler.Model.Syntax;
using PrePdhg.Engines;
using PrePdhg.Storing;

namespace PrePdhg.Solving.Checkpoints;

/// <summary>Puts a start in the terms of a plan whose like terms may be stacked otherwise than where the start came from.</summary>
internal static class Restacking
{
    public static SolveOptions Translate<T>(SolveOptions options, BoundProblem<T> problem, List<string> warnings)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (options.Start is not { } start) return options;
        bool isAlone = problem.Bound.Decomposition.HoldsWholeArrays;
        if (isAlone && start.CheckpointPath is { } path && OtherStacking(path, problem.Declaration) is { } other)
        {
            start = Read(path, new BoundProblem<T>(other, kernel: null, split: null), options);
            warnings.Add(Archive.OtherPlan);
        }

        return options with { Start = DeclaredDuals.Of(problem.Bound)?.Join(start, problem.Bound.Precision) ?? start };
    }

    /// <summary>The same problem as a checkpoint declares it, if that is another way than this one's.</summary>
    private static Declaration? OtherStacking(string path, Declaration own)
    {
        if (StructureOf(path) is not { } saved || saved == own.Signature) return null;

        string each = new RepeatedClause().Name;
        string[] stacked =
            [.. Repetition.CountTerms(own.Problem).Keys.Where(term => saved.Contains($".{each}({term})", StringComparison.Ordinal))];
        var other = new Declaration(own.Problem, stacked);
        return other.Signature == saved ? other : null;
    }

    // Opening it in earnest then says what is wrong with it.
    private static string? StructureOf(string path)
    {
        try
        {
            using var reader = new NpzReader(path, verifies: false);
            return Manifest.Parse(reader.Bytes(Manifest.FileName)).Structure;
        }
        catch (Exception error) when (error is IOException or InvalidDataException or NotSupportedException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static Start Read<T>(string path, BoundProblem<T> twin, SolveOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var saved = new SavedSolve(path, Identity.Of(twin, options, beginsOutsideEngine: false), twin.Bound);
        Start warm = saved.WarmStart;
        return Start.Of(warm.Variables, DeclaredDuals.Of(twin.Bound)?.Split(warm.Duals) ?? warm.Duals, steps: null);
    }
}
