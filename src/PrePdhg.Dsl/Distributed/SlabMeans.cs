using System.Numerics;
using PrePdhg.Numerics;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Distributed;

/// <summary>The mean of each item of an array whose slices lie on several ranks.</summary>
internal static class SlabMeans
{
    /// <summary>Fills each item of the output, halo included, with that of the input.</summary>
    public static void Fill<T>(Partition partition, int[] shape, T[] input, T[] output)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (int items, int length) = partition.LayoutOf(shape);
        int held = partition.Held.Length;
        var sums = new long[items * ExactSum.Length];
        Span<long> SumOf(int item) => sums.AsSpan(item * ExactSum.Length, ExactSum.Length);
        for (int slice = 0; slice < items * held; slice++)
        {
            if (partition.Own.Contains(partition.Held.Start + (slice % held))) ExactSum.Add(SumOf(slice / held), Batch<T>.Sum(input.AsSpan(slice * length, length)));
        }

        partition.Peers.Sum(sums);
        for (int item = 0; item < items; item++)
        {
            output.AsSpan(item * held * length, held * length).Fill(T.CreateTruncating(ExactSum.Value(SumOf(item)) / length / partition.Slices));
        }
    }
}
