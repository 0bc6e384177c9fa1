namespace PrePdhg.Automatic.Tests.Interruptions;

/// <summary>A clock that moves by one step whenever it is read, so that a time limit falls on a chosen poll.</summary>
internal sealed class PollClock(TimeSpan step) : TimeProvider
{
    public int Readings { get; private set; }

    /// <summary>Is told the count at each reading.</summary>
    public Action<int> Heard { get; init; }

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    /// <summary>Options under which the time runs out at this reading, and the time for evidence at the next.</summary>
    public static SolveOptions Limit(SolveOptions options, int readings) =>
        options with { Clock = new PollClock(TimeSpan.FromSeconds(1)), TimeLimit = TimeSpan.FromSeconds(readings) };

    public override long GetTimestamp()
    {
        Readings++;
        Heard?.Invoke(Readings);
        return Readings * step.Ticks;
    }
}
