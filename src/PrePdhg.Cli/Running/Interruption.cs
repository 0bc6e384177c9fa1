using System.Diagnostics;
using System.Runtime.InteropServices;

namespace PrePdhg.Cli.Running;

/// <summary>Turns SIGINT and SIGTERM into cancellation. A later one ends the process at once.</summary>
internal sealed class Interruption : IDisposable
{
    // Wrappers such as timeout deliver one signal twice: to the process and to its group.
    private static readonly TimeSpan Echo = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private long first;

    public Interruption() =>
        registrations =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
        ];

    public CancellationToken Token => source.Token;

    // The source is left to the collector, because a handler may still be running.
    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());

    private void Handle(PosixSignalContext context)
    {
        Interlocked.CompareExchange(ref first, Stopwatch.GetTimestamp(), 0);
        context.Cancel = Stopwatch.GetElapsedTime(Volatile.Read(ref first)) < Echo;
        source.Cancel();
    }
}
