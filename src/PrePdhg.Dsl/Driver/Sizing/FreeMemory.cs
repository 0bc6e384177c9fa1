using PrePdhg.Binding;

namespace PrePdhg.Driver.Sizing;

/// <summary>Refuses work that needs more memory than the process can still get.</summary>
internal static class FreeMemory
{
    /// <summary>The runtime does not tell the machine's memory under a heap limit, but calls this share of it a high load, or more.</summary>
    private const double HighLoad = 0.9;

    /// <param name="subject">What needs it, with its verb.</param>
    /// <param name="bytes">The whole need.</param>
    /// <param name="held">The part of it that is allocated already.</param>
    public static void Require(string subject, double bytes, double held = 0)
    {
        // The figures count garbage, and are as old as the last collection. Only a close call is worth a new one.
        double wanted = bytes - held;
        if (wanted <= Read() / 2) return;
        if (wanted <= GC.GetGCMemoryInfo().TotalAvailableMemoryBytes) GC.Collect();

        double free = Read();
        if (wanted > free) throw new InsufficientMemoryException($"{subject} {Text.Bytes(bytes)} of memory, and {Text.Bytes(free + held)} are available.");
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
