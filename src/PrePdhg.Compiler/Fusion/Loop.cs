using PrePdhg.Compiler.Ir;

namespace PrePdhg.Compiler.Fusion;

/// <summary>One row of a plane, as a loop sees it.</summary>
/// <param name="Plane">The plane.</param>
/// <param name="Z">Slices from the current cell's first.</param>
/// <param name="Y">Rows from the current cell's first.</param>
/// <param name="Phase">The column within a cell.</param>
/// <param name="Shift">The cells by which the library moves the row's address along, so that a rolled body need not.</param>
internal sealed record RowStream(Plane Plane, int Z, int Y, int Phase, int Shift);

/// <summary>A stage at one point of the cell. <paramref name="At"/> includes how far it trails the loop's current cell.</summary>
internal sealed record Placement(Stage Stage, Offset At);

/// <summary>Which versions of a loop are compiled. More are faster, but take longer to build and to start.</summary>
internal enum Tier
{
    /// <summary>Only the one with edge masks.</summary>
    Edge,

    /// <summary>Also one without masks.</summary>
    Interior,

    /// <summary>Also one without masks in 512-bit vectors.</summary>
    Wide,
}

/// <summary>Stages fused into one pass along a row of cells, with a vector lane for each cell.</summary>
internal sealed class Loop
{
    // Memory delivers about one line in the time of this much arithmetic.
    private const int OperationsPerPrefetch = 40;
    private const int MostPrefetches = 4;

    // Past these a loop spills more registers than fusing saves.
    private const int MostStreams = 44;
    private const int MostOperations = 320;

    private readonly HashSet<(Plane Plane, int Phase, int Column)> columns = [];

    public Loop(int index, Placement[] placements, Tier tier, bool isRolled, bool isInPipeline)
    {
        Index = index;
        Placements = placements;
        Tier = tier;
        IsRolled = isRolled;
        Totals = [.. placements.SelectMany(placement => placement.Stage.Tallies).Select(tally => tally.Total).Distinct()];
        int operations = 0;
        foreach (Placement placement in placements)
        {
            foreach (Expr node in placement.Stage.Nodes())
            {
                if (node.IsOperation) operations++;
                if (node.Op == Op.Load) Use((Plane)node.Target!, node.Offset + placement.At);
                if (node.Op == Op.Masked) UseMask(node.Reach.Shifted(placement.At));
            }

            foreach (Store store in placement.Stage.Stores) Written.Add(Use(store.Plane, store.Offset + placement.At));
            if (placement.Stage.Tallies.Length > 0) UseMask(new Reach(placement.At, placement.At));
        }

        HasIndependentColumns = Written.All(stream =>
            columns.Count(column => column.Plane == stream.Plane && column.Phase == stream.Phase) == 1);

        // Rolled loops are short, and rounding down would leave their routine with no prefetch at all.
        int share = (operations + (isRolled ? OperationsPerPrefetch / 2 : 0)) / OperationsPerPrefetch;
        Prefetches = tier == Tier.Wide && isInPipeline ? Math.Min(share, MostPrefetches) : 0;
    }

    /// <summary>The loop's number in its plan.</summary>
    public int Index { get; }

    public Domain Domain => Placements[0].Stage.Domain;

    public Placement[] Placements { get; }

    public Tier Tier { get; }

    /// <summary>Whether it visits one point of each cell, and shares its body with the loops for the other points.</summary>
    public bool IsRolled { get; }

    public Total[] Totals { get; }

    /// <summary>How many further rows, numbered after the streams, the loop fetches into the cache as it goes.</summary>
    public int Prefetches { get; }

    /// <summary>The most columns that a load or store lies from the cell's first.</summary>
    public int Reach { get; private set; }

    public List<RowStream> Streams { get; } = [];

    public HashSet<RowStream> Written { get; } = [];

    /// <summary>The boxes, from the cell's first point, whose fit on the grid the loop asks about.</summary>
    public List<Reach> Masks { get; } = [];

    /// <summary>Whether no cell touches what another cell of its row stores, so that the parts of a row can run in any order.</summary>
    public bool HasIndependentColumns { get; }

    public static bool HasRoom(int streams, int operations) => streams <= MostStreams && operations <= MostOperations;

    public RowStream StreamOf(Plane plane, Offset at)
    {
        int phase = Offset.Modulo(at.X, Domain.Period.X);
        int shift = IsRolled ? Offset.Floor(at.X, Domain.Period.X) : 0;
        return new RowStream(plane, at.Z, at.Y, phase, shift);
    }

    private RowStream Use(Plane plane, Offset at)
    {
        RowStream stream = StreamOf(plane, at);
        Reach = Math.Max(Reach, Math.Abs(at.X));
        columns.Add((plane, stream.Phase, at.X));
        if (!Streams.Contains(stream)) Streams.Add(stream);
        return stream;
    }

    private void UseMask(Reach reach)
    {
        if (!Masks.Contains(reach)) Masks.Add(reach);
    }
}

/// <summary>A loop in the place of the stages that it fused.</summary>
internal sealed record LoopStep(Loop Loop) : Step("loop");
