namespace PrePdhg.Tests.Hosting;

internal static class HeapLimit
{
    /// <summary>Does the work with only so many more bytes to be had. No other test may run meanwhile.</summary>
    public static void Run(long room, Action work)
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        AppContext.SetData("GCHeapHardLimit", (ulong)(GC.GetTotalMemory(true) + room));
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
