using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PrePdhg.Engines;

/// <summary>Allocates arrays that ask Linux for huge pages, which spares most page faults at set-up and most TLB misses later.</summary>
internal static unsafe class LargeArrays
{
    private const long HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    private static readonly delegate* unmanaged<nint, nuint, int, int> Advise =
        (delegate* unmanaged<nint, nuint, int, int>)FindAdvise(NativeLibrary.GetMainProgramHandle);

    public static T[] Uninitialized<T>(int length, bool pinned)
        where T : unmanaged
    {
        T[] array = GC.AllocateUninitializedArray<T>(length, pinned);
        long bytes = (long)length * Unsafe.SizeOf<T>();
        if (Advise is null || bytes < HugePage) return array;
        fixed (T* first = array)
        {
            // It is only a hint: a refusal leaves ordinary pages.
            long start = (long)first & ~(Environment.SystemPageSize - 1L);
            _ = Advise((nint)start, (nuint)((long)first + bytes - start), AdviseHugePages);
        }

        return array;
    }

    /// <summary>The address of madvise, or zero. A statically linked program has no table to look in, and asking for one throws.</summary>
    internal static nint FindAdvise(Func<nint> mainProgram)
    {
        try
        {
            return OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(mainProgram(), "madvise", out nint address) ? address : 0;
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or NotSupportedException or Win32Exception or TypeLoadException)
        {
            return 0;
        }
    }
}
