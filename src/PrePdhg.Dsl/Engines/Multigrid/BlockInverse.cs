using System.Numerics;
using System.Runtime.CompilerServices;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Engines.Multigrid;

/// <summary>Inverts the block of K at each point of a row, by Gauss–Jordan elimination with a point in each lane.</summary>
internal static unsafe class BlockInverse<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A plane that nothing holds at a point gets zeros, and so does not move there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(Level<T> level, int row)
    {
        int order = level.Planes;
        int length = level.Grid.RowLength;
        T* block = level.Inverse.At(row);
        RowMath<T>.Clear(block, order * order * length);

        // Planes that only occur in their sum make a singular block. A larger one is always a valid smoother.
        double stiffening = order == 1 ? 1 : 1 + Math.Sqrt(Precision.Of<T>().Epsilon);
        foreach (EntryGroup<T> group in level.Centres)
        {
            T* target = block + (((group.Row * order) + group.Column) * length);
            RowMath<T>.Scale(target, group.Table.At(row, group.Centre), group.Row == group.Column ? stiffening : 1, length);
        }

        var tiny = new Vector<T>(T.CreateTruncating(Precision.Of<T>().Tiny));
        for (int cell = 0; cell < length; cell += Vector<T>.Count) Invert(block + cell, order, length, tiny);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Invert(T* block, int order, int stride, Vector<T> tiny)
    {
        for (int pivot = 0; pivot < order; pivot++)
        {
            T* pivotRow = block + (pivot * order * stride);
            Vector<T> diagonal = Vector.Load(pivotRow + (pivot * stride));
            Vector<T> inverse = Vector.GreaterThan(diagonal, tiny) & (Vector<T>.One / diagonal);
            Vector<T>.One.Store(pivotRow + (pivot * stride));
            for (int k = 0; k < order; k++) (inverse * Vector.Load(pivotRow + (k * stride))).Store(pivotRow + (k * stride));
            for (int other = 0; other < order; other++)
            {
                if (other == pivot) continue;
                T* otherRow = block + (other * order * stride);
                Vector<T> factor = Vector.Load(otherRow + (pivot * stride));
                Vector<T>.Zero.Store(otherRow + (pivot * stride));
                for (int k = 0; k < order; k++)
                {
                    (Vector.Load(otherRow + (k * stride)) - (factor * Vector.Load(pivotRow + (k * stride)))).Store(otherRow + (k * stride));
                }
            }
        }
    }
}
