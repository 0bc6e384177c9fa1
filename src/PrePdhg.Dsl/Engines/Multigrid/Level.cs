using System.Numerics;
using PrePdhg.Compiler.Ir;
using PrePdhg.Compiler.Ir.Multigrid;

namespace PrePdhg.Engines.Multigrid;

/// <summary>Entries of K that lie in one block and share their classes of rows.</summary>
/// <param name="First">The place of the first among the level's entries. The others follow it.</param>
/// <param name="Entries">All of them.</param>
/// <param name="Table">A plane for each.</param>
internal sealed record EntryGroup<T>(int First, StencilEntry[] Entries, RowTable<T> Table)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int Row => Entries[0].Row;

    public int Column => Entries[0].Column;

    /// <summary>The plane of the entry between a point and itself, or −1.</summary>
    public int Centre { get; } = Array.FindIndex(Entries, entry => entry.Offset == default);
}

/// <summary>One grid of a hierarchy, with its K and the two sides of Ke = b.</summary>
internal sealed class Level<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Level(LevelGrid grid, LevelLoops loops, EntryGroup<T>[] groups, bool isFinest)
    {
        int planes = loops.Solution.Planes.Length;
        Grid = grid;
        Loops = loops;
        Groups = groups;
        Centres = Array.FindAll(groups, group => group.Centre >= 0);
        Solution = Each.Of(planes, _ => new RowStore<T>(grid, grid.Rows));
        RightSide = Each.Of(isFinest ? 0 : planes, _ => new RowStore<T>(grid, grid.Rows));
        Zeros = new RowStore<T>(grid, 1);

        var classes = new RowClasses(grid.Rows);
        foreach (EntryGroup<T> centre in Centres) classes.Refine(row => centre.Table.Classes[row]);
        Inverse = new RowTable<T>(grid, classes, planes * planes);
    }

    public LevelGrid Grid { get; }

    public LevelLoops Loops { get; }

    public EntryGroup<T>[] Groups { get; }

    /// <summary>The groups that have a part of the block at each point.</summary>
    public EntryGroup<T>[] Centres { get; }

    /// <summary>The inverse of that block.</summary>
    public RowTable<T> Inverse { get; }

    public RowStore<T>[] Solution { get; }

    /// <summary>None on the finest level, which reads it from the engine a row at a time.</summary>
    public RowStore<T>[] RightSide { get; }

    /// <summary>What every row off the grid holds.</summary>
    public RowStore<T> Zeros { get; }

    public int Planes => Solution.Length;
}
