using System.Diagnostics;
using PrePdhg.Distributed;
using PrePdhg.Threading;

namespace PrePdhg.Solving;

/// <summary>The clock of one solve, and the two reasons to stop that come from outside it. Once raised, it stays so.</summary>
internal sealed class StopSignal(TimeSpan? timeLimit, CancellationToken cancellation, Peers? peers = null)
{
    /// <summary>How long a solve that must stop may go on gathering its evidence.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(100);

    private readonly long started = Stopwatch.GetTimestamp();
    private TimeSpan? noticed;
    private SolveStatus? seen;

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    public bool CanBeRaised => cancellation.CanBeCanceled || timeLimit is not null;

    /// <summary>Whether the signal only counts once <see cref="Poll"/> has seen it, so that a solve stops where its state can be saved.</summary>
    public bool IsLatched { get; set; }

    public SolveStatus? Status => IsLatched || peers is not null ? seen : Poll();

    public SolveStatus? Poll()
    {
        seen = cancellation.IsCancellationRequested ? SolveStatus.Cancelled : timeLimit is { } limit && Elapsed >= limit ? SolveStatus.TimeLimit : null;
        if (peers is not null) seen = peers.Gather((long?)seen ?? 0).Max() is > 0 and var status ? (SolveStatus)status : null;
        if (seen is not null) noticed ??= Elapsed;
        return seen;
    }

    /// <summary>Ranks learn of a stop only by polling together.</summary>
    public void PollIfShared()
    {
        if (peers is not null) Poll();
    }

    /// <summary>Has polls throw a <see cref="SolveStoppedException"/> once the signal is raised.</summary>
    public StopScope Strict() => StopScope.By(() => ThrowAfter(TimeSpan.Zero), isShared: peers is not null);

    /// <summary>The same once it was seen more than a moment ago.</summary>
    public StopScope Lenient() => StopScope.By(() => ThrowAfter(Grace), isShared: peers is not null);

    private void ThrowAfter(TimeSpan wait)
    {
        if (!IsLatched) PollIfShared();
        if (Status is not { } status) return;

        bool isOverdue = Elapsed - noticed >= wait;
        if (peers?.Any(isOverdue) ?? isOverdue) throw new SolveStoppedException(status);
    }
}

/// <summary>Abandons an audit, or other work that leaves the iterates alone. It never leaves the solve.</summary>
internal sealed class SolveStoppedException(SolveStatus status) : OperationCanceledException
{
    public SolveStatus Status => status;
}
