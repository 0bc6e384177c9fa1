using System.Runtime.CompilerServices;

namespace PrePdhg.IO.Files;

/// <summary>Refuses what cannot fit before asking the runtime for it. Counts are doubles, so products cannot overflow.</summary>
internal static class Allocation
{
    public static T[] Zeros<T>(double count)
        where T : unmanaged
    {
        Require(count, Unsafe.SizeOf<T>());
        return new T[(int)count];
    }

    public static void Require(double count, int bytesEach)
    {
        double bytes = count * bytesEach;
        if (count > Array.MaxLength)
        {
            throw Refusal($"it needs {bytes:N0} bytes for {count:N0} values, and an array holds at most {Array.MaxLength:N0} values");
        }

        long available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - GC.GetTotalMemory(forceFullCollection: false);
        if (bytes > available)
        {
            throw Refusal($"it needs {bytes:N0} bytes of memory, and {available:N0} are available");
        }
    }

    private static InvalidDataException Refusal(FormattableString cause) => new(FormattableString.Invariant(cause));
}
