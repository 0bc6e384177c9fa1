namespace PrePdhg.Tests.Hosting;

/// <summary>Collects again and again from another thread, to find the most memory that is alive at once.</summary>
internal sealed class HeapWatch : IDisposable
{
    private readonly Thread thread;
    private volatile bool isDone;
    private long most;

    public HeapWatch()
    {
        thread = new Thread(Watch) { IsBackground = true };
        thread.Start();
    }

    public long Stop()
    {
        Dispose();
        return Math.Max(most, Alive());
    }

    public void Dispose()
    {
        isDone = true;
        thread.Join();
    }

    private static long Alive()
    {
        GC.Collect();
        return GC.GetGCMemoryInfo(GCKind.FullBlocking).PromotedBytes;
    }

    private void Watch()
    {
        while (!isDone)
        {
            most = Math.Max(most, Alive());
            Thread.Sleep(5);
        }
    }
}
