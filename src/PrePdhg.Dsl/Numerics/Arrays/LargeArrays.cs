using System.ComponentModel;
using System.Runtime.InteropServices;

namespace PrePdhg.Numerics.Arrays;

/// <summary>
/// Asks Linux for huge pages. First touching memory in ordinary pages can take longer than a whole solve, most of all in a virtual machine.
/// All advice is only a hint: a refusal leaves ordinary pages.
/// </summary>
internal static unsafe class LargeArrays
{
    private const long HugePage = 2 << 20;
    private const long LongestToMove = 4 * HugePage;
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
        if (IsWorthAdvice<T>(length)) TryHugePages(array, pinned);
        return array;
    }

    /// <summary>Pinned arrays that lie one after another, and so share the huge pages at their ends.</summary>
    public static T[][] Uninitialized<T>(int[] lengths)
        where T : unmanaged
    {
        T[][] arrays = Array.ConvertAll(lengths, length => GC.AllocateUninitializedArray<T>(length, pinned: true));
        if (!IsWorthAdvice<T>(lengths.Sum(length => (long)length))) return arrays;

        // A page that older objects share often cannot be converted. Short arrays are better off further on.
        bool[] areHuge = Array.ConvertAll(arrays, array => TryHugePages(array, pinned: true));
        int[] moving =
            [.. Enumerable.Range(0, arrays.Length).Where(i => areHuge[^1] && !areHuge[i] && (long)lengths[i] * sizeof(T) < LongestToMove)];
        foreach (int i in moving) arrays[i] = GC.AllocateUninitializedArray<T>(lengths[i], pinned: true);
        foreach (int i in moving) TryHugePages(arrays[i], pinned: true);
        return arrays;
    }

    /// <summary>
    /// Gives the memory of a pinned array's entries back to the system until they are next touched. They may then hold anything.
    /// </summary>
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
        catch (Exception error)
            when (error is ArgumentException or InvalidOperationException or NotSupportedException or Win32Exception or TypeLoadException)
        {
            return 0;
        }
    }

    private static bool IsWorthAdvice<T>(long entries)
        where T : unmanaged => Advise is not null && entries * sizeof(T) >= HugePage / 2;

    // The pages at both ends hold the headers of arrays, so they are in use already and must be converted. It tells whether the first was.
    private static bool TryHugePages<T>(T[] untouched, bool pinned)
        where T : unmanaged
    {
        fixed (T* first = untouched)
        {
            long end = (long)(first + untouched.Length);
            long firstPage = (long)first & -HugePage;
            long lastPage = end & -HugePage;
            _ = Advise((nint)firstPage, (nuint)(lastPage + HugePage - firstPage), AdviseHugePages);

            // The collector maps no further than it has allocated, and a huge page must be mapped whole. So garbage fills it up.
            long rest = lastPage + HugePage - end - Environment.SystemPageSize;
            bool isEndHuge = Collapse(lastPage);
            bool isStartHuge = firstPage == lastPage ? isEndHuge : Collapse(firstPage);
            if (isEndHuge || rest <= 0) return isStartHuge;

            GC.KeepAlive(GC.AllocateUninitializedArray<byte>((int)Math.Max(rest, LargeObject), pinned));
            return (Collapse(lastPage) && firstPage == lastPage) || isStartHuge;
        }
    }

    private static bool Collapse(long page) => Advise((nint)page, (nuint)HugePage, AdviseCollapse) == 0;
}
