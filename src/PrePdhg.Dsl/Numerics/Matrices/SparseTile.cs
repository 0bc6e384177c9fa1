using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace PrePdhg.Numerics.Matrices;

/// <summary>
/// The entries of one band and block, as slices stored one after another. A step's four columns are 16-bit offsets from
/// the block's first column. A slice with repeated steps has its four repeated values first.
/// </summary>
internal sealed unsafe class SparseTile<T>(int firstColumn, Slice[] slices, ushort[] offsets, T[] values)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int PrefetchBytes = 2048;

    public long Bytes => (long)slices.Length * sizeof(Slice) + (long)offsets.Length * sizeof(ushort) + (long)values.Length * sizeof(T);

    /// <summary>y += tile·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProduct(T[] x, T[] y)
    {
        fixed (T* block = &x[firstColumn], target = y, firstValue = values)
        fixed (ushort* firstOffset = offsets)
        fixed (Slice* firstSlice = slices)
        {
            Gather(firstSlice, firstSlice + slices.Length, firstOffset, firstValue, block, target);
        }
    }

    /// <summary>x += tileᵀ·y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTransposedProduct(T[] y, T[] x)
    {
        fixed (T* block = &x[firstColumn], source = y, firstValue = values)
        fixed (ushort* firstOffset = offsets)
        fixed (Slice* firstSlice = slices)
        {
            Scatter(firstSlice, firstSlice + slices.Length, firstOffset, firstValue, source, block);
        }
    }

    // Pinned locals live on the stack, so the loops take plain pointers and are kept out of line.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Gather(Slice* slice, Slice* end, ushort* offset, T* value, T* x, T* y)
    {
        for (; slice < end; slice++)
        {
            Prefetch(slice);
            Prefetch(offset);
            Quad<T> sums = default;
            if (slice->RepeatedSteps > 0)
            {
                for (ushort* stop = offset + slice->RepeatedSteps * Slice.Lanes; offset < stop; offset += Slice.Lanes)
                {
                    sums += Quad<T>.Gather(x, offset);
                }

                sums *= value;
                value += Slice.Lanes;
                Prefetch(offset);
            }

            for (ushort* stop = offset + slice->ListedSteps * Slice.Lanes; offset < stop; offset += Slice.Lanes, value += Slice.Lanes)
            {
                Prefetch(value);
                sums += Quad<T>.Gather(x, offset) * value;
            }

            sums.AddTo(y, slice->Rows[0], slice->Rows[1], slice->Rows[2], slice->Rows[3]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Scatter(Slice* slice, Slice* end, ushort* offset, T* value, T* y, T* x)
    {
        for (; slice < end; slice++)
        {
            Prefetch(slice);
            Prefetch(offset);
            T a = y[slice->Rows[0]], b = y[slice->Rows[1]], c = y[slice->Rows[2]], d = y[slice->Rows[3]];
            if (slice->RepeatedSteps > 0)
            {
                T scaledA = a * value[0], scaledB = b * value[1], scaledC = c * value[2], scaledD = d * value[3];
                value += Slice.Lanes;
                for (ushort* stop = offset + slice->RepeatedSteps * Slice.Lanes; offset < stop; offset += Slice.Lanes)
                {
                    AddTo(x, offset[0], scaledA);
                    AddTo(x, offset[1], scaledB);
                    AddTo(x, offset[2], scaledC);
                    AddTo(x, offset[3], scaledD);
                }

                Prefetch(offset);
            }

            for (ushort* stop = offset + slice->ListedSteps * Slice.Lanes; offset < stop; offset += Slice.Lanes, value += Slice.Lanes)
            {
                Prefetch(value);
                AddTo(x, offset[0], a * value[0]);
                AddTo(x, offset[1], b * value[1]);
                AddTo(x, offset[2], c * value[2]);
                AddTo(x, offset[3], d * value[3]);
            }
        }
    }

    // Short loops over three streams leave the processor's own prefetcher too little time to run ahead.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch(void* position)
    {
        if (Sse.IsSupported) Sse.Prefetch0((byte*)position + PrefetchBytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(T* target, nuint index, T term) => target[index] = term + target[index];
}
