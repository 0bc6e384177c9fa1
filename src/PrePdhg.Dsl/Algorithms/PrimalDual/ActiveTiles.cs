using PrePdhg.Engines;
using PrePdhg.Engines.Tiles;
using PrePdhg.Storing;

namespace PrePdhg.Algorithms.PrimalDual;

/// <summary>
/// Confines iterations to the tiles that hold the gap, and their neighbours. Measurements still cover the whole grid,
/// so a tile that rests comes back once it matters.
/// </summary>
internal sealed class ActiveTiles
{
    /// <summary>The tiles that rest hold at most this share of the gap together.</summary>
    private const double RestingShare = 0.01;

    /// <summary>Above this share of all tiles, short runs and their halo cost more than they save.</summary>
    private const double MostWorthConfining = 0.5;

    /// <summary>What measuring adds to the cost of a confined stretch, as a share of one on the whole grid.</summary>
    private const double Overhead = 0.15;

    private readonly Tiling tiling;
    private readonly TileGaps gaps;
    private readonly TileSet active;
    private readonly TileSet unkept;
    private readonly TileSet watched;
    private TileSet? sample;
    private double record = double.PositiveInfinity;
    private double spentSinceRecord;
    private bool isEnded;

    public ActiveTiles(Tiling tiling)
    {
        this.tiling = tiling;
        gaps = new TileGaps(tiling);
        active = new TileSet(tiling);
        unkept = new TileSet(tiling);
        watched = new TileSet(tiling);
    }

    /// <summary>Where iterations run; none for the whole grid.</summary>
    public Region? Active { get; private set; }

    /// <summary>Where movement is measured; none for the whole grid.</summary>
    public Region? Watched { get; private set; }

    /// <summary>That of an iteration, as a share of one on the whole grid.</summary>
    public double Cost => Active is null ? 1 : active.Share + Overhead;

    /// <summary>Readies it for a solve.</summary>
    public void Reset()
    {
        unkept.Fill(TileState.Inside);
        (Active, Watched, sample) = (null, null, null);
        (record, spentSinceRecord, isEnded) = (double.PositiveInfinity, 0, false);
    }

    public void Persist(SolveState state)
    {
        state.Note(ref record);
        state.Note(ref spentSinceRecord);
        state.Note(ref isEnded);
        active.Persist(state);
        unkept.Persist(state);
        if (state.Pass(sample is not null)) (sample ??= new TileSet(tiling)).Persist(state);

        bool isConfined = state.Pass(Active is not null);
        if (!state.Reads) return;

        Active = isConfined ? active.ToRegion() : null;
        Watch();
    }

    /// <summary>Chooses the tiles from the engine's last measurement.</summary>
    /// <param name="engine">The engine.</param>
    /// <param name="negligible">A gap that may stay for good.</param>
    public void Choose(IEngine engine, double negligible)
    {
        if (isEnded) return;

        engine.ReadTileTotals(gaps.Values);
        double total = gaps.Values.Sum();
        if (total < StallDetector.Gain * record) (record, spentSinceRecord) = (total, 0);

        // A gap may need far tiles to move, which no local figure shows. So a stall costs at most about one stretch on the whole grid.
        bool isConfined = spentSinceRecord <= 1 && TryConfine(Math.Max(RestingShare * total, negligible));
        if (isConfined) spentSinceRecord += active.Share + Overhead;
        Active = isConfined ? active.ToRegion() : null;
        Watch();
    }

    /// <summary>Returns to the whole grid for good.</summary>
    public void End()
    {
        isEnded = true;
        Active = null;
        Watch();
    }

    /// <summary>Call it whenever x is about to move.</summary>
    public void NoteMove()
    {
        if (Active is null) unkept.Fill(TileState.Inside);
        else unkept.Add(active);
    }

    /// <summary>The tiles in which x has moved since this was last asked.</summary>
    public Region TakeUnkept()
    {
        Region moved = unkept.ToRegion();
        unkept.Fill(TileState.Outside);
        return moved;
    }

    private bool TryConfine(double resting)
    {
        gaps.FindLargest(resting, active);
        if (active.Share is 0 or > MostWorthConfining) return false;
        active.Surround();
        active.Grow();
        if (active.Share > MostWorthConfining) return false;
        active.Surround();
        return true;
    }

    private void Watch()
    {
        sample ??= gaps.Sample();
        if (sample is null)
        {
            Watched = Active;
            return;
        }

        watched.Fill(TileState.Outside);
        watched.Add(sample);
        if (Active is not null) watched.Intersect(active);
        Watched = watched.ToRegion();
    }
}
