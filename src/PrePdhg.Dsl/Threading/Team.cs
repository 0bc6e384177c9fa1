using System.Runtime.ExceptionServices;

namespace PrePdhg.Threading;

/// <summary>
/// The threads of one solve: the caller, and its share of the process's helpers. Pieces are claimed in rising order,
/// so a piece may wait for an earlier one, and a helper that never comes holds nobody up.
/// </summary>
internal sealed class Team : IDisposable
{
    /// <summary>Below this much memory, set-up is over before other threads would be of use.</summary>
    private const double BytesWorthSharing = 16 << 20;

    private static int busyTeams;

    private readonly Seat[] seats;
    private readonly List<Helper> helpers;
    private IParallelWork? work;
    private ExceptionDispatchInfo? failure;
    private int unfinished;
    private bool isBusy;

    // The count of pieces and the next free one share a word, so a late helper cannot claim from a stale count.
    private long claims;

    public Team(int size)
    {
        Size = size;
        seats = new Seat[Math.Min(size - 1, HelperPool.Capacity)];
        for (int i = 0; i < seats.Length; i++) seats[i] = new Seat(this, i + 1);
        helpers = new List<Helper>(seats.Length);
    }

    /// <summary>A team of the caller alone, safe to share.</summary>
    public static Team Solo { get; } = new(1);

    /// <summary>How many threads work is cut for. Fewer may run it.</summary>
    public int Size { get; }

    /// <summary>Whether a piece threw, which tells pieces that wait for it to give up.</summary>
    public bool Failed => Volatile.Read(ref failure) is not null;

    private bool UsesRuntimePool { get; init; }

    /// <summary>
    /// Set-up does not know how many threads its solves may use, so it starts no helpers.
    /// A large one shares its work with the runtime's pool.
    /// </summary>
    public static Team ForSetUp(double bytes) => new(bytes < BytesWorthSharing ? 1 : Environment.ProcessorCount) { UsesRuntimePool = true };

    /// <summary>Runs every piece and returns when all are done. Allocates nothing once the helpers have started.</summary>
    public void Run(IParallelWork job, int pieces)
    {
        int others = pieces > 1 && Size > 1 ? Math.Min(pieces - 1, Recruit()) : 0;
        if (others == 0)
        {
            RunAlone(job, pieces);
            return;
        }

        work = job;
        unfinished = pieces;
        Interlocked.Exchange(ref claims, (long)pieces << 32);
        for (int i = 0; i < others; i++) Call(i);
        Drain(0);

        var waiting = default(Backoff);
        while (Volatile.Read(ref unfinished) > 0) waiting.Pause();
        work = null;
        Interlocked.Exchange(ref failure, null)?.Throw();
    }

    public void Dispose()
    {
        KeepHelpers(0);
        if (isBusy) Interlocked.Decrement(ref busyTeams);
        isBusy = false;
    }

    internal void Drain(int thread)
    {
        while (true)
        {
            long seen = Volatile.Read(ref claims);
            if ((int)seen >= (int)(seen >> 32)) return;
            if (Interlocked.CompareExchange(ref claims, seen + 1, seen) != seen) continue;
            if (!Failed) RunPiece((int)seen, thread);
            Interlocked.Decrement(ref unfinished);
        }
    }

    private static void RunAlone(IParallelWork job, int pieces)
    {
        for (int piece = 0; piece < pieces; piece++)
        {
            StopScope.Poll();
            job.Run(piece, 0);
        }
    }

    private void RunPiece(int piece, int thread)
    {
        try
        {
            StopScope.Poll();
            work!.Run(piece, thread);
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
        }
    }

    private void Call(int seat)
    {
        if (UsesRuntimePool) ThreadPool.UnsafeQueueUserWorkItem(seats[seat], preferLocal: false);
        else helpers[seat].Wake();
    }

    // Solves that run side by side share the cores instead of fighting over them. It gives the seats that can be called.
    private int Recruit()
    {
        if (!isBusy) Interlocked.Increment(ref busyTeams);
        isBusy = true;

        int share = Math.Max(Size, Environment.ProcessorCount) / Volatile.Read(ref busyTeams);
        int wanted = Math.Clamp(share - 1, 0, seats.Length);
        if (UsesRuntimePool) return wanted;

        KeepHelpers(wanted);
        while (helpers.Count < wanted && HelperPool.TryBorrow() is { } helper)
        {
            helper.Assign(seats[helpers.Count]);
            helpers.Add(helper);
        }

        return helpers.Count;
    }

    private void KeepHelpers(int most)
    {
        while (helpers.Count > most)
        {
            HelperPool.Return(helpers[^1]);
            helpers.RemoveAt(helpers.Count - 1);
        }
    }
}
