using PrePdhg.Distributed;
using PrePdhg.Threading;

namespace PrePdhg.Solving;

/// <summary>The clock of one solve, and the two reasons to stop that come from outside it. Once raised, it stays so.</summary>
internal sealed class StopSignal(SolveOptions options, Peers peers, CancellationToken cancellation)
{
    /// <summary>How long a solve that must stop may go on gathering its evidence.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(100);

    private readonly long started = options.Clock.GetTimestamp();
    private readonly AllReduce allReduce = new(peers);
    private TimeSpan? noticed;

    public TimeSpan Elapsed => options.Clock.GetElapsedTime(started);

    /// <summary>Whether anything can raise it, on this rank or another.</summary>
    public bool CanBeRaised => cancellation.CanBeCanceled || options.TimeLimit is not null || IsShared;

    /// <summary>Whether its scopes let work go on although it is raised.</summary>
    public bool IsHeld { get; set; }

    private bool IsShared => peers.Count > 1;

    /// <summary>Why the solve must stop, if it must. Ranks must ask together.</summary>
    public SolveStatus? Poll()
    {
        SolveStatus? own = cancellation.IsCancellationRequested ? SolveStatus.Cancelled
            : options.TimeLimit is { } limit && Elapsed >= limit ? SolveStatus.TimeLimit
            : null;
        double code = allReduce.Largest((double?)own ?? 0);
        if (code == 0) return null;

        noticed ??= Elapsed;
        return (SolveStatus)code;
    }

    /// <summary>Has polls throw a <see cref="SolveStoppedException"/> once the signal is raised.</summary>
    public StopScope Strict() => StopScope.By(() => ThrowAfter(TimeSpan.Zero), IsShared);

    /// <summary>The same once it was seen more than a moment ago.</summary>
    public StopScope Lenient() => StopScope.By(() => ThrowAfter(Grace), IsShared);

    private void ThrowAfter(TimeSpan wait)
    {
        if (!IsHeld && Poll() is { } status && allReduce.Any(Elapsed - noticed >= wait)) throw new SolveStoppedException(status);
    }
}

/// <summary>Abandons a step or an audit. It never leaves the solve.</summary>
internal sealed class SolveStoppedException(SolveStatus status) : OperationCanceledException
{
    public SolveStatus Status => status;
}
