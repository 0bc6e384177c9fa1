using System.Diagnostics;

namespace PrePdhg.Threading;

/// <summary>A background thread of the <see cref="HelperPool"/>, which serves one <see cref="Seat"/> at a time.</summary>
internal sealed class Helper
{
    // Waking a sleeper costs about as much as a small loop, so a helper stays alert between the loops of an iteration.
    private static readonly long AlertTicks = Stopwatch.Frequency / 1000;

    private static readonly TimeSpan LongestIdle = TimeSpan.FromSeconds(2);

    private readonly object gate = new();
    private Seat? seat;
    private int calls;
    private int asleep;

    // An ordinary start would keep the caller's async-local values alive, and show them to other solves.
    public Helper() => new Thread(Serve) { IsBackground = true, Name = "PrePdhg helper" }.UnsafeStart();

    public void Assign(Seat? next) => Volatile.Write(ref seat, next);

    public void Wake()
    {
        Interlocked.Increment(ref calls);
        if (Volatile.Read(ref asleep) == 0) return;
        lock (gate) Monitor.Pulse(gate);
    }

    private void Serve()
    {
        int answered = 0;
        while (true)
        {
            if (SpinForCall(answered) || SleepForCall(answered))
            {
                answered = Volatile.Read(ref calls);
                Answer();
            }
            else if (HelperPool.TryRetire(this))
            {
                return;
            }
        }
    }

    // A method of its own, so that a sleeping helper holds no reference to a finished solve.
    private void Answer() => Volatile.Read(ref seat)?.Execute();

    private bool SpinForCall(int answered)
    {
        var waiting = default(Backoff);
        long deadline = Stopwatch.GetTimestamp() + AlertTicks;
        while (Volatile.Read(ref calls) == answered && Stopwatch.GetTimestamp() < deadline) waiting.Pause();
        return Volatile.Read(ref calls) != answered;
    }

    private bool SleepForCall(int answered)
    {
        lock (gate)
        {
            Interlocked.Exchange(ref asleep, 1);
            bool isPulsed = true;
            while (isPulsed && Volatile.Read(ref calls) == answered) isPulsed = Monitor.Wait(gate, LongestIdle);
            asleep = 0;
            return Volatile.Read(ref calls) != answered;
        }
    }
}
