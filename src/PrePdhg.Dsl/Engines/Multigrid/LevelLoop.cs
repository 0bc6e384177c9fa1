using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.CompilerServices;

namespace PrePdhg.Engines.Multigrid;

/// <summary>One of a level's row loops for one thread. It points the loop's streams at a row, and runs it on each colour.</summary>
internal sealed unsafe class LevelLoop<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Level<T> level;
    private readonly LevelGrid grid;
    private readonly LoopBody<T> body;
    private readonly Scratch<T> scratch;
    private readonly (int Plane, int Slabs, int Rows)[] neighbours;
    private readonly int[] sources;
    private readonly nint[][] offsets;
    private readonly nint[] rows;
    private readonly nint[] streams;
    private readonly int cells;

    public LevelLoop(Level<T> level, Loop loop, LoopBody<T> body, Scratch<T> scratch)
    {
        this.level = level;
        this.body = body;
        this.scratch = scratch;
        grid = level.Grid;
        cells = grid.Cells;
        neighbours = [.. loop.Streams.Where(stream => stream.Plane.Field == level.Loops.Solution).Select(NeighbourOf).Distinct()];

        (int Source, int Plane)[] places = [.. loop.Streams.Select(PlaceOf)];
        int[] columns = [.. loop.Streams.Select(stream => stream.Phase + (stream.Shift * grid.Colours))];
        nint OffsetOf(int stream, int colour) =>
            (((nint)places[stream].Plane * grid.RowLength) + grid.IndexOf(colour + columns[stream])) * sizeof(T);
        sources = Array.ConvertAll(places, place => place.Source);
        offsets = Each.Of(grid.Colours, colour => Each.Of(places.Length, stream => OffsetOf(stream, colour)));
        rows = new nint[FirstNeighbour + neighbours.Length];
        streams = GC.AllocateArray<nint>(places.Length, pinned: true);
    }

    // The rows that streams come from: each group, the inverse, the residuals, each right side, and each neighbour.
    private int InverseSource => level.Groups.Length;

    private int FirstRightSide => InverseSource + 2;

    private int FirstNeighbour => FirstRightSide + level.Planes;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int row, bool isReversed = false)
    {
        Aim(row);
        (nint[] bases, int[] from) = (rows, sources);
        nint* table = (nint*)Unsafe.AsPointer(ref streams[0]);
        var at = new Rows<T>((T**)table, null, null, null, grid.Pitch);
        for (int turn = 0; turn < offsets.Length; turn++)
        {
            nint[] within = offsets[isReversed ? offsets.Length - 1 - turn : turn];
            for (int k = 0; k < from.Length; k++) table[k] = bases[from[k]] + within[k];
            body(at, 0, (nuint)cells);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Aim(int row)
    {
        int source = 0;
        foreach (EntryGroup<T> group in level.Groups) rows[source++] = (nint)group.Table.At(row);
        rows[source++] = (nint)level.Inverse.At(row);
        rows[source++] = (nint)scratch.Residuals[0];
        RowStore<T>[] sides = level.RightSide;
        for (int plane = 0; plane < level.Planes; plane++)
        {
            rows[source++] = (nint)(sides.Length == 0 ? scratch.RightSides[plane] : sides[plane][row]);
        }

        (int item, int major, int minor) = grid.PlaceOf(row);
        foreach ((int plane, int slabs, int inSlab) in neighbours)
        {
            int other = grid.RowAt(item, major + slabs, minor + inSlab);
            rows[source++] = (nint)(other < 0 ? level.Zeros[0] : level.Solution[plane][other]);
        }
    }

    private (int Plane, int Slabs, int Rows) NeighbourOf(RowStream stream)
    {
        (int slabs, int inSlab) = grid.Split(new Offset(stream.Z, stream.Y, 0));
        return (stream.Plane.Component, slabs, inSlab);
    }

    private (int Source, int Plane) PlaceOf(RowStream stream)
    {
        (Field field, int component) = (stream.Plane.Field, stream.Plane.Component);
        if (field == level.Loops.Inverse) return (InverseSource, component);
        if (field == level.Loops.Residual) return (InverseSource + 1, component);
        if (field == level.Loops.RightSide) return (FirstRightSide + component, 0);
        if (field == level.Loops.Solution) return (FirstNeighbour + Array.IndexOf(neighbours, NeighbourOf(stream)), 0);

        int group = Array.FindLastIndex(level.Groups, each => each.First <= component);
        return (group, component - level.Groups[group].First);
    }
}
