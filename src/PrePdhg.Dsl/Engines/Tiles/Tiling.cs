using System.Runtime.CompilerServices;
using PrePdhg.Binding;
using PrePdhg.Compiler.Fusion;
using PrePdhg.Compiler.Ir;
using PrePdhg.Distributed;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Engines.Tiles;

/// <summary>
/// Cuts a grid into tiles of whole cells. A band is one row of tiles. Tiles are at least as large as an iteration reaches,
/// so those around a tile hold all that its work touches.
/// Where ranks share a grid, the tiles are those of the whole, and cells are a rank's own.
/// </summary>
internal sealed class Tiling
{
    /// <summary>A smaller grid has too few tiles to leave any out.</summary>
    private const int FewestPoints = 1 << 14;

    private readonly int lead;

    // These spare each row of cells two divisions.
    private readonly int[] items, layers, bands;
    private readonly Portion portion;

    private Tiling(Domain domain, BoundModel bound, Schedule schedule, Offset size, int lead)
    {
        this.lead = lead;
        portion = bound.PortionOf(domain);
        Schedule = schedule;
        Grid = bound.GridOf(domain);
        Whole = bound.WholeGridOf(domain);
        Period = domain.Period;
        Cells = CellsOf(Grid);
        Neighbours = new Offset(domain.Rank > 2 ? 1 : 0, domain.Rank > 1 ? 1 : 0, 1);
        Size = size;

        Offset all = CellsOf(Whole);
        Counts = new Offset(Ceiling(all.Z, Size.Z), Ceiling(all.Y, Size.Y), Math.Max(1, Ceiling(all.X - lead, Size.X)));
        items = Each.Of(Grid.Items, item => portion.WholeRowOf(item * Grid.Z * Grid.Y) / (Whole.Z * Whole.Y));
        layers = Each.Of(Cells.Z, cell => portion.WholeRowOf(cell * Period.Z * Grid.Y) / Whole.Y % Whole.Z / Period.Z / Size.Z);
        bands = Each.Of(Cells.Y, cell => portion.WholeRowOf(cell * Period.Y) % Whole.Y / Period.Y / Size.Y);
    }

    /// <summary>Its loops say where each stage lies in a cell, and so which points a tile stands for.</summary>
    public Schedule Schedule { get; }

    public Grid Grid { get; }

    /// <summary>That of all ranks.</summary>
    public Grid Whole { get; }

    public Offset Period { get; }

    /// <summary>The cells of an item along each axis.</summary>
    public Offset Cells { get; }

    /// <summary>The cells of a tile along each axis.</summary>
    public Offset Size { get; }

    /// <summary>The tiles of an item along each axis.</summary>
    public Offset Counts { get; }

    /// <summary>1 along the axes that stencils reach along, and 0 along the others.</summary>
    public Offset Neighbours { get; }

    public int Bands => Whole.Items * Counts.Z * Counts.Y;

    public int Count => Bands * Counts.X;

    /// <summary>None if the grid is small, or the iteration reaches past a tile's width.</summary>
    /// <param name="iterate">The iteration.</param>
    /// <param name="bound">Gives its grid.</param>
    /// <param name="schedule">Gives its loops.</param>
    /// <param name="lead">The cells by which the first tile of a band is wider, so that the others start on a cache line.</param>
    public static Tiling? For(Routine iterate, BoundModel bound, Func<Schedule> schedule, int lead)
    {
        Domain domain = iterate.SoleDomain!;
        if (bound.WholeGridOf(domain).Size < FewestPoints || !TileSize.Holds(iterate, schedule())) return null;
        return new Tiling(domain, bound, schedule(), TileSize.Of(iterate, schedule()), lead);
    }

    /// <summary>Whether this rank adds up the gaps in a row of cells.</summary>
    public bool IsCounted(int item, Offset cell) =>
        portion.Counts((((item * Grid.Z) + (cell.Z * Period.Z)) * Grid.Y) + (cell.Y * Period.Y));

    /// <summary>Cells past the grid, which trailing stages still visit, belong to the last band.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int BandOf(int item, int cellZ, int cellY) =>
        (((items[item] * Counts.Z) + layers[Math.Min(cellZ, layers.Length - 1)]) * Counts.Y) + bands[Math.Min(cellY, bands.Length - 1)];

    /// <summary>The place in its band of the tile that holds a cell.</summary>
    public int ColumnOf(int cell) => Math.Clamp((cell - lead) / Size.X, 0, Counts.X - 1);

    /// <summary>The first cell of the tile at this place in its band. Past the last tile it lies beyond any padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FirstCellOf(int column) => column == 0 ? 0 : column == Counts.X ? int.MaxValue : lead + (column * Size.X);

    private static int Ceiling(int value, int divisor) => (int)(((long)value + divisor - 1) / divisor);

    private Offset CellsOf(Grid grid) => new(Ceiling(grid.Z, Period.Z), Ceiling(grid.Y, Period.Y), Ceiling(grid.X, Period.X));
}
