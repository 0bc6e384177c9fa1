namespace PrePdhg.Numerics.Arrays;

/// <summary>Refuses work that needs more memory than the process can still get.</summary>
internal static class FreeMemory
{
    /// <summary>
    /// The runtime does not tell the machine's memory under a heap limit, but calls this share of it a high load, or more.
    /// </summary>
    private const double HighLoad = 0.9;

    /// <summary>From this size on, a collection costs little beside the set-up.</summary>
    private const double LargeSolver = 512 << 20;

    /// <param name="subject">What needs it, with its verb.</param>
    /// <param name="bytes">The whole need.</param>
    /// <param name="held">The part of it that is allocated already.</param>
    public static void Require(string subject, double bytes, double held = 0)
    {
        if (!Fits(bytes - held))
        {
            throw new InsufficientMemoryException(
                $"{subject} {Text.Bytes(bytes)} of memory, and {Text.Bytes(Read() + held)} are available.");
        }
    }

    public static bool Fits(double bytes)
    {
        // The figures count garbage, and are as old as the last collection. Only a close call is worth a new one.
        if (bytes <= Read() / 2) return true;
        if (bytes <= GC.GetGCMemoryInfo().TotalAvailableMemoryBytes) GC.Collect();
        return bytes <= Read();
    }

    /// <summary>Whether work that a solve can do without has room.</summary>
    public static bool Has(double bytes) => bytes < LargeSolver / 8 || bytes <= Read() / 2;

    /// <summary>
    /// Gives the arrays that set-up has dropped back to the system, if a solver of this size would otherwise peak far above its need.
    /// </summary>
    public static void DropGarbage(double solverBytes)
    {
        if (solverBytes > LargeSolver) GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }

    private static double Read()
    {
        GCMemoryInfo info = GC.GetGCMemoryInfo();
        double inUse = GC.GetTotalMemory(forceFullCollection: false);
        double underLimit = info.TotalAvailableMemoryBytes - inUse;

        // What the collector has committed and does not use is part of the load, but free to this process.
        double machine = Math.Max(info.TotalAvailableMemoryBytes, info.HighMemoryLoadThresholdBytes / HighLoad);
        double onMachine = machine - info.MemoryLoadBytes + info.TotalCommittedBytes - inUse;
        return Math.Floor(Math.Max(Math.Min(underLimit, onMachine), 0));
    }
}
