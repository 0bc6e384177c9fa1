using PrePdhg.Engines.Tiles;

namespace PrePdhg.Algorithms.PrimalDual;

/// <summary>The gap in each tile, and the tiles that it singles out.</summary>
internal sealed class TileGaps(Tiling tiling)
{
    /// <summary>Gaps are ranked by their exponent and this many further bits, which needs no sorting.</summary>
    private const int BinBits = 2;

    private const int FractionBits = 52;
    private const int Bins = 32 << BinBits;

    /// <summary>From this size on, memory matters more than the noise of a sample.</summary>
    private const int FewestPointsToSample = 1 << 23;

    /// <summary>The grid is cut into so many groups of slabs, and each group gives one slab to a sample.</summary>
    private const int Groups = 4, SlabsInGroup = 8;

    public double[] Values { get; } = new double[tiling.Count];

    /// <summary>
    /// Puts all tiles in the set but those with the smallest gaps, which hold at most <paramref name="resting"/> together.
    /// </summary>
    public void FindLargest(double resting, TileSet set)
    {
        int lowest = RankOf(resting) - Bins + 1;
        int BinOf(double gap) => Math.Clamp(RankOf(gap) - lowest, 0, Bins);

        Span<double> bins = stackalloc double[Bins + 1];
        bins.Clear();
        foreach (double gap in Values) bins[BinOf(gap)] += gap;

        int firstKept = 0;
        while (firstKept < Bins && (resting -= bins[firstKept]) >= 0) firstKept++;
        for (int tile = 0; tile < Values.Length; tile++)
        {
            set[tile] = BinOf(Values[tile]) >= firstKept ? TileState.Inside : TileState.Outside;
        }
    }

    /// <summary>
    /// A few thick slabs with large gaps, so that a plane which only they touch takes little memory. None unless the grid is very large.
    /// </summary>
    public TileSet? Sample()
    {
        if (tiling.Whole.Size < FewestPointsToSample) return null;

        int StartOf(int slab) => (int)((long)Values.Length * slab / (Groups * SlabsInGroup));
        double GapOf(int slab) => Values[StartOf(slab)..StartOf(slab + 1)].Sum();
        var sample = new TileSet(tiling);
        for (int group = 0; group < Groups; group++)
        {
            int slab = Enumerable.Range(group * SlabsInGroup, SlabsInGroup).MaxBy(GapOf);
            for (int tile = StartOf(slab); tile < StartOf(slab + 1); tile++) sample[tile] = TileState.Inside;
        }

        return sample;
    }

    // The leading bits of a positive number rise with it.
    private static int RankOf(double gap) => (int)(BitConverter.DoubleToInt64Bits(Math.Abs(gap)) >> (FractionBits - BinBits));
}
