namespace PrePdhg.Numerics.Arrays;

/// <summary>Refuses work that needs more memory than the process can still get.</summary>
internal static class FreeMemory
{
    /// <summary>
    /// The runtime does not tell the machine's memory under a heap limit, but calls this share of it a high load, or more.
    /// </summary>
    private const double HighLoad = 0.9;

    /// <summary>From this size on, a collection of young objects costs little beside touching the memory.</summary>
    private const double WorthAFreshLoad = 32 << 20;

    /// <summary>From this size on, a full collection costs little beside the set-up.</summary>
    private const double LargeSolver = 512 << 20;

    /// <summary>An estimate may be this many times too low.</summary>
    private const double Doubt = 1.25;

    /// <summary>What the collector may have committed in gaps that no large array fits.</summary>
    private const double Gaps = 12 << 20;

    /// <param name="subject">What needs it, with its verb.</param>
    /// <param name="bytes">The whole need of this process.</param>
    /// <param name="held">The part of it that is allocated already.</param>
    /// <param name="processes">How many on this machine are about to take as much, itself among them.</param>
    public static void Require(string subject, double bytes, double held = 0, int processes = 1)
    {
        if (Fits(bytes - held, processes)) return;

        string each = processes > 1 ? $" on each of the {processes} ranks of this machine" : "";
        throw new InsufficientMemoryException(
            $"{subject} {Text.Bytes(bytes)} of memory{each}, and {Text.Bytes(Read(processes) + held)} are available.");
    }

    /// <summary>The refusal of work that its estimate let begin.</summary>
    /// <param name="work">What was under way.</param>
    /// <param name="leastBytes">The estimate; zero if there is none yet.</param>
    /// <param name="cause">What the runtime threw.</param>
    public static InsufficientMemoryException RanOut(string work, double leastBytes, OutOfMemoryException cause)
    {
        string need = leastBytes > 0 ? $" Its iterations alone need about {Text.Bytes(leastBytes)}." : "";
        return new InsufficientMemoryException($"This problem ran out of memory during {work}.{need}", cause);
    }

    public static bool Fits(double bytes, int processes = 1)
    {
        // The machine's load is as old as the last collection, and zero before the first.
        if (bytes * processes >= WorthAFreshLoad) GC.Collect(1);

        // The figures count garbage. Only a close call is worth a full collection.
        if (bytes <= Read(processes) / 2) return true;
        if (bytes <= GC.GetGCMemoryInfo().TotalAvailableMemoryBytes) GC.Collect();
        return bytes <= Read(processes);
    }

    /// <summary>Whether work that a solve can do without has room, even if its estimate is low.</summary>
    public static bool Has(double bytes, int processes = 1) => bytes <= 0 || Fits((Doubt * bytes) + Gaps, processes);

    /// <summary>
    /// Gives the arrays that set-up has dropped back to the system, if a solver of this size would otherwise peak far above its need.
    /// </summary>
    public static void DropGarbage(double solverBytes)
    {
        if (solverBytes > LargeSolver) GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }

    // A heap limit is each process's own, and the machine is shared.
    private static double Read(int processes)
    {
        GCMemoryInfo info = GC.GetGCMemoryInfo();
        double inUse = GC.GetTotalMemory(forceFullCollection: false);
        double underLimit = info.TotalAvailableMemoryBytes - inUse;

        // What the collector has committed and does not use is part of the load, but free to this process.
        double machine = Math.Max(info.TotalAvailableMemoryBytes, info.HighMemoryLoadThresholdBytes / HighLoad);
        double onMachine = ((machine - info.MemoryLoadBytes) / processes) + Math.Max(info.TotalCommittedBytes - inUse, 0);
        return Math.Floor(Math.Max(Math.Min(underLimit, onMachine), 0));
    }
}
