namespace PrePdhg.Threading;

/// <summary>A loop over independent items, shared between threads where that pays. Running it allocates nothing.</summary>
/// <param name="body">Does the items from a start to a stop, with the scratch memory of a thread.</param>
internal sealed class ParallelRange(ParallelRange.Body body) : IParallelWork
{
    // Less work than this does not repay moving it to another core.
    private const long LeastWorkPerPiece = 1 << 14;
    private const int PiecesPerThread = 4;

    private int count;
    private int pieces;

    public delegate void Body(int start, int stop, int thread);

    /// <param name="items">How many there are.</param>
    /// <param name="workPerItem">About how many entries each touches.</param>
    /// <param name="team">The threads.</param>
    public void Run(int items, long workPerItem, Team team)
    {
        if (items == 0) return;
        count = items;
        pieces = (int)Math.Clamp(items * workPerItem / LeastWorkPerPiece, 1, Math.Min(items, PiecesPerThread * team.Size));
        team.Run(this, pieces);
    }

    void IParallelWork.Run(int piece, int thread) =>
        body((int)((long)count * piece / pieces), (int)((piece + 1L) * count / pieces), thread);
}
