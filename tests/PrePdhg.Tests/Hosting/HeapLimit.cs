namespace PrePdhg.Tests.Hosting;

internal static class HeapLimit
{
    /// <summary>Does the work with only so many more bytes to be had. No other test may run meanwhile.</summary>
    public static void Run(long room, Action work)
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);

        // The runtime refuses a limit below what it has committed, which gaps between live objects can make the larger.
        long least = GC.GetGCMemoryInfo().TotalCommittedBytes + (1 << 20);
        AppContext.SetData("GCHeapHardLimit", (ulong)Math.Max(GC.GetTotalMemory(true) + room, least));
        GC.RefreshMemoryLimit();
        try
        {
            work();
        }
        finally
        {
            AppContext.SetData("GCHeapHardLimit", 0UL);
            GC.RefreshMemoryLimit();
        }
    }
}
