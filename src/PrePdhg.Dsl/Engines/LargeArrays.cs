using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PrePdhg.Engines;

/// <summary>
/// Asks Linux for huge pages. First touching memory in ordinary pages can take longer than a whole solve, most of all in a virtual machine.
/// All advice is only a hint: a refusal leaves ordinary pages.
/// </summary>
internal static unsafe class LargeArrays
{
    private const long HugePage = 2 << 20;
    private const int LargeObject = 85_000;
    private const int AdviseUnneeded = 4;
    private const int AdviseHugePages = 14;
    private const int AdviseCollapse = 25;

    private static readonly delegate* unmanaged<nint, nuint, int, int> Advise =
        (delegate* unmanaged<nint, nuint, int, int>)FindAdvise(NativeLibrary.GetMainProgramHandle);

    public static T[] Uninitialized<T>(int length, bool pinned)
        where T : unmanaged
    {
        T[] array = GC.AllocateUninitializedArray<T>(length, pinned);
        UseHugePages([array], pinned);
        return array;
    }

    /// <summary>For arrays that were allocated one after another, and are not touched yet.</summary>
    public static void UseHugePages<T>(ReadOnlySpan<T[]> arrays, bool pinned)
        where T : unmanaged
    {
        long bytes = 0;
        foreach (T[] array in arrays) bytes += (long)array.Length * sizeof(T);
        if (Advise is null || bytes < HugePage) return;

        foreach (T[] array in arrays)
        {
            fixed (T* first = array) UseHugePages((long)first, (long)(first + array.Length), pinned);
        }
    }

    /// <summary>Gives the memory of a pinned array's entries back to the system until they are next touched. They may then hold anything.</summary>
    public static void Discard<T>(T[] array)
        where T : unmanaged
    {
        if (Advise is null) return;
        fixed (T* first = array)
        {
            long start = ((long)first + HugePage - 1) & -HugePage;
            long end = (long)(first + array.Length) & -HugePage;
            if (end > start) _ = Advise((nint)start, (nuint)(end - start), AdviseUnneeded);
        }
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

    // The pages at both ends hold the headers of arrays, so they are in use already and must be converted.
    private static void UseHugePages(long start, long end, bool pinned)
    {
        long firstPage = start & -HugePage;
        long lastPage = end & -HugePage;
        _ = Advise((nint)firstPage, (nuint)(lastPage + HugePage - firstPage), AdviseHugePages);
        Collapse(firstPage);
        if (Collapse(lastPage)) return;

        // The collector maps no further than it has allocated, and a huge page must be mapped whole. So garbage fills it up.
        long rest = lastPage + HugePage - end - Environment.SystemPageSize;
        if (rest <= 0) return;
        GC.KeepAlive(GC.AllocateUninitializedArray<byte>((int)Math.Max(rest, LargeObject), pinned));
        Collapse(lastPage);
    }

    private static bool Collapse(long page) => Advise((nint)page, (nuint)HugePage, AdviseCollapse) == 0;
}
