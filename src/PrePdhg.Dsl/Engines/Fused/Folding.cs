namespace PrePdhg.Engines.Fused;

/// <summary>
/// Cuts a long row without stencils across it into chunks, which then stand in for rows: passes run down them, and threads share them.
/// A mask is the same in all chunks but the first and the last two, so it is stored for four chunks only.
/// </summary>
internal sealed class Folding
{
    /// <summary>The cells of a chunk. Neighbouring loops trail each other by one.</summary>
    public const int Chunk = 512;

    /// <summary>Shorter rows fit the cache whole.</summary>
    private const int FewestChunks = 16;

    private const int StoredChunks = 4;

    private readonly int cells;
    private readonly int lead;

    private Folding(int cells, int lead)
    {
        this.cells = cells;
        this.lead = lead;
        Chunks = ((cells - lead - 1) / Chunk) + 1;
    }

    public int Chunks { get; }

    /// <summary>The cells of a stored mask.</summary>
    public int MaskLength => lead + (StoredChunks * Chunk);

    /// <summary>None for rows that are better left whole.</summary>
    /// <param name="rank">The axes that stencils reach along.</param>
    /// <param name="cells">The cells of a row.</param>
    /// <param name="reach">The most cells that a load or store lies from its own.</param>
    /// <param name="lead">The cells by which the first chunk is longer, so that the others start on a cache line.</param>
    public static Folding? For(int rank, int cells, int reach, int lead) =>
        rank <= 1 && cells >= FewestChunks * Chunk && reach <= Chunk / 4 ? new Folding(cells, lead) : null;

    public (int First, int Stop) CellsOf(int chunk) =>
        (chunk == 0 ? 0 : lead + (chunk * Chunk), chunk == Chunks - 1 ? cells : lead + ((chunk + 1) * Chunk));

    /// <summary>By how many cells a chunk lies further on in its row than in a stored mask.</summary>
    public int MaskShift(int chunk) => Chunk * (chunk >= Chunks - 2 ? Chunks - StoredChunks : Math.Max(chunk - 1, 0));

    /// <summary>A cell of the row that this cell of a stored mask stands for.</summary>
    public int CellOfMask(int stored) => stored < lead + (2 * Chunk) ? stored : stored + MaskShift(Chunks - 1);
}
