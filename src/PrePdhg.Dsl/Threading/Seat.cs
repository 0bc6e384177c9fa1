namespace PrePdhg.Threading;

/// <summary>One thread number of a team. The number selects scratch memory, so only one thread at a time may work under it.</summary>
internal sealed class Seat(Team team, int thread) : IThreadPoolWorkItem
{
    private int taken;

    /// <summary>Works on the team's pieces, unless a thread that was called earlier still does so here.</summary>
    public void Execute()
    {
        if (Interlocked.Exchange(ref taken, 1) == 1) return;
        team.Drain(thread);
        Volatile.Write(ref taken, 0);
    }
}
