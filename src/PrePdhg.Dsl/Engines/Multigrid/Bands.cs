namespace PrePdhg.Engines.Multigrid;

/// <summary>
/// The order of a Gauss–Seidel pass. Thin separators cut each item into bands of slabs that do not touch each other. The separators
/// come first and then the bands, each from its first slab to its last. The size of the level alone decides, so threads change no bit.
/// </summary>
internal sealed class Bands
{
    /// <summary>A band has at least about this many multiplications in a pass.</summary>
    private const int LeastWork = 40_000;

    /// <summary>It is also at least this many times as thick as a separator.</summary>
    private const int LeastThickness = 8;

    private const int MostBands = 32;

    private readonly int slabs;
    private readonly int height;

    /// <param name="grid">The level.</param>
    /// <param name="reach">The most slabs between two points that K links.</param>
    /// <param name="entries">Those of K at each point.</param>
    public Bands(LevelGrid grid, int reach, int entries)
    {
        slabs = grid.Major;
        Reach = reach;
        double work = (double)grid.PointsInItem * entries / LeastWork;
        Count = reach == 0 ? 1 : (int)Math.Clamp(Math.Min(work, slabs / (LeastThickness * reach)), 1, MostBands);
        Pieces = (int)Math.Clamp(work * grid.Items, 1, Math.Min((double)Count * grid.Items, MostBands));

        // A separator then starts at an odd slab, so that no two bands restrict to the same coarse one.
        height = slabs / Count / 2 * 2;
    }

    /// <summary>The thickness of a separator.</summary>
    public int Reach { get; }

    /// <summary>In each item.</summary>
    public int Count { get; }

    /// <summary>How many threads the bands of all items are worth.</summary>
    public int Pieces { get; }

    public (int First, int Stop) BandOf(int band) =>
        (band == 0 ? 0 : SeparatorBefore(band).Stop, band == Count - 1 ? slabs : SeparatorBefore(band + 1).First);

    public (int First, int Stop) SeparatorBefore(int band) => ((band * height) - 1, (band * height) - 1 + Reach);

    /// <summary>The slabs of the next level that a band writes first.</summary>
    public (int First, int Stop) CoarseSlabsOf(int band, AxisCoarsening axis) =>
        (band * height / axis.Stride, band == Count - 1 ? axis.Length : (band + 1) * height / axis.Stride);
}
