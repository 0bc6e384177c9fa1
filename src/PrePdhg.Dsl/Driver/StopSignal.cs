using System.Diagnostics;

namespace PrePdhg.Driver;

/// <summary>The clock of one solve, and the two reasons to stop that come from outside it. Once raised, it stays so.</summary>
internal sealed class StopSignal(TimeSpan? timeLimit, CancellationToken cancellation)
{
    private readonly long started = Stopwatch.GetTimestamp();

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    public bool CanBeRaised => cancellation.CanBeCanceled || timeLimit is not null;

    public SolveStatus? Status =>
        cancellation.IsCancellationRequested ? SolveStatus.Cancelled
        : timeLimit is { } limit && Elapsed >= limit ? SolveStatus.TimeLimit
        : null;

    /// <exception cref="SolveStoppedException">The signal is raised.</exception>
    public void ThrowIfRaised()
    {
        if (Status is { } status) throw new SolveStoppedException(status);
    }
}

/// <summary>Abandons an audit, or other work that leaves the iterates alone. It never leaves the solve.</summary>
internal sealed class SolveStoppedException(SolveStatus status) : OperationCanceledException
{
    public SolveStatus Status => status;
}
