namespace PrePdhg.Compiler.Ir.Multigrid;

/// <summary>Which entries of K a coefficient stands for: those from a plane at each point to a plane at an offset from there.</summary>
/// <param name="Row">The first plane's place in its system.</param>
/// <param name="Column">That of the second.</param>
/// <param name="Offset">From the first to the second.</param>
internal readonly record struct StencilEntry(int Row, int Column, Offset Offset);

/// <summary>What one function adds to an entry of K, before its weight.</summary>
/// <param name="Entry">The entry.</param>
/// <param name="Weight">The weight's place among the numbers of a cycle.</param>
/// <param name="Value">It reads the data alone, and is zero where either point lies off the grid.</param>
/// <param name="IsFixed">Whether the weight is that of a quadratic, and so no step that a solve adapts.</param>
internal sealed record Summand(StencilEntry Entry, int Weight, Expr Value, bool IsFixed);

/// <summary>Planes of x that K links, and that one hierarchy of grids therefore solves for together.</summary>
internal sealed class MultigridSystem
{
    /// <param name="planes">Those planes.</param>
    /// <param name="domain">Their grid.</param>
    /// <param name="summands">All that their part of K is the sum of.</param>
    public MultigridSystem((int Variable, int Component)[] planes, Domain domain, Summand[] summands)
    {
        Planes = planes;
        Domain = domain;
        Summands = summands;
        IEnumerable<StencilEntry> diagonal = Enumerable.Range(0, planes.Length).Select(plane => new StencilEntry(plane, plane, default));
        StencilEntry[] entries = [.. summands.Select(summand => summand.Entry).Union(diagonal)];
        Reach = ReachOf(entries);

        // Transfers between levels take every other column, so the count of colours is even.
        var level = new Domain(Domain.OfLevels) { Rank = Rank, Period = new Offset(1, 1, 2 + (Reach.X / 2 * 2)) };
        Colours = level.Period.X;
        Fine = new LevelLoops("Fine", entries, planes.Length, level);
        if (entries.All(entry => entry.Offset == default)) return;

        IEnumerable<StencilEntry> coarse = entries.GroupBy(entry => (entry.Row, entry.Column))
            .SelectMany(block => Box(ReachOf(block)).Select(offset => new StencilEntry(block.Key.Row, block.Key.Column, offset)));
        Coarse = new LevelLoops("Coarse", [.. coarse], planes.Length, level);
    }

    public (int Variable, int Component)[] Planes { get; }

    public Summand[] Summands { get; }

    public Domain Domain { get; }

    public int Rank => Domain.Rank;

    /// <summary>How far an entry may lie along each axis, on any level.</summary>
    public Offset Reach { get; }

    /// <summary>The period of the colours along a row.</summary>
    public int Colours { get; }

    public LevelLoops Fine { get; }

    /// <summary>Those of all other levels, on which each block of K fills a box. None if K links no two points.</summary>
    public LevelLoops? Coarse { get; }

    /// <summary>The points of those levels together, over those of the finest, if every axis is coarsened.</summary>
    public double CoarseShare => Coarse is null ? 0 : 1.0 / ((1 << Rank) - 1);

    public IEnumerable<Routine> Routines =>
        Coarse is null ? [Fine.Smooth] : [Fine.Smooth, Fine.TakeResidual, Coarse.Smooth, Coarse.TakeResidual];

    private static IEnumerable<Offset> Box(Offset reach) =>
        (reach + reach + Offset.One).Residues().Select(corner => corner - reach);

    // PᵀKP reaches no further than K does, but it always reaches the next point.
    private Offset ReachOf(IEnumerable<StencilEntry> entries)
    {
        int Along(Func<Offset, int> part, int leastRank) =>
            Rank < leastRank ? 0 : entries.Select(entry => Math.Abs(part(entry.Offset))).Append(1).Max();
        return new Offset(Along(offset => offset.Z, 3), Along(offset => offset.Y, 2), Along(offset => offset.X, 1));
    }
}
