using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PrePdhg.Engines;

/// <summary>A row whose columns lie in parts, a pitch apart, by their number modulo a period.</summary>
internal readonly unsafe struct SplitRow<T>(T* first, int period, int pitch)
    where T : unmanaged
{
    public T* First => first;

    public int Period => period;

    public int Pitch => pitch;
}

/// <summary>Converts one row between natural order and parts by column modulo the period.</summary>
internal static unsafe class RowCopy
{
    /// <summary>Copies so many columns between rows of one period.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy<T>(SplitRow<T> source, SplitRow<T> target, int columns)
        where T : unmanaged
    {
        for (int phase = 0; phase < source.Period; phase++)
        {
            int count = (columns - phase + source.Period - 1) / source.Period;
            var part = new Span<T>(source.First + ((long)phase * source.Pitch), count);
            part.CopyTo(new Span<T>(target.First + ((long)phase * target.Pitch), count));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Split<T>(ReadOnlySpan<T> row, T* parts, int period, int pitch)
        where T : unmanaged
    {
        if (period == 1)
        {
            row.CopyTo(new Span<T>(parts, row.Length));
            return;
        }

        int done = 0, lanes = Vector256<T>.Count;
        ref T first = ref MemoryMarshal.GetReference(row);
        for (; period == 2 && Avx2.IsSupported && 2 * (done + lanes) <= row.Length; done += lanes)
        {
            Vector256<T> low = Vector256.LoadUnsafe(ref first, (nuint)(2 * done)), high =
                Vector256.LoadUnsafe(ref first, (nuint)((2 * done) + lanes));
            Vector256<double> even = sizeof(T) == 8
                ? Avx.UnpackLow(low.AsDouble(), high.AsDouble())
                : Avx.Shuffle(low.AsSingle(), high.AsSingle(), 0x88).AsDouble();
            Vector256<double> odd = sizeof(T) == 8
                ? Avx.UnpackHigh(low.AsDouble(), high.AsDouble())
                : Avx.Shuffle(low.AsSingle(), high.AsSingle(), 0xDD).AsDouble();
            Avx2.Permute4x64(even, 0xD8).Store((double*)(parts + done));
            Avx2.Permute4x64(odd, 0xD8).Store((double*)(parts + pitch + done));
        }

        for (int phase = 0; phase < period; phase++)
        {
            for (int cell = done, column = (done * period) + phase; column < row.Length; column += period)
            {
                parts[(phase * (long)pitch) + cell++] = row[column];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Join<T>(T* parts, Span<T> row, int period, int pitch)
        where T : unmanaged
    {
        if (period == 1)
        {
            new Span<T>(parts, row.Length).CopyTo(row);
            return;
        }

        int done = 0, lanes = Vector256<T>.Count;
        ref T first = ref MemoryMarshal.GetReference(row);
        for (; period == 2 && Avx2.IsSupported && 2 * (done + lanes) <= row.Length; done += lanes)
        {
            Vector256<double> even = Avx2.Permute4x64(Vector256.Load((double*)(parts + done)), 0xD8), odd =
                Avx2.Permute4x64(Vector256.Load((double*)(parts + pitch + done)), 0xD8);
            Vector256<T> low = sizeof(T) == 8
                ? Avx.UnpackLow(even, odd).As<double, T>()
                : Avx.UnpackLow(even.AsSingle(), odd.AsSingle()).As<float, T>();
            Vector256<T> high = sizeof(T) == 8
                ? Avx.UnpackHigh(even, odd).As<double, T>()
                : Avx.UnpackHigh(even.AsSingle(), odd.AsSingle()).As<float, T>();
            low.StoreUnsafe(ref first, (nuint)(2 * done));
            high.StoreUnsafe(ref first, (nuint)((2 * done) + lanes));
        }

        for (int phase = 0; phase < period; phase++)
        {
            for (int cell = done, column = (done * period) + phase; column < row.Length; column += period)
            {
                row[column] = parts[(phase * (long)pitch) + cell++];
            }
        }
    }
}
