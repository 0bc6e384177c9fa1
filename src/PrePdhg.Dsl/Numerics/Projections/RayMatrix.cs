using PrePdhg.Threading;

namespace PrePdhg.Numerics.Projections;

/// <summary>Writes out the matrix of a planar scan, for what needs its entries.</summary>
internal static class RayMatrix
{
    /// <exception cref="InsufficientMemoryException">It has more entries than an array can hold.</exception>
    public static SparseMatrix Of(ScanGeometry scan)
    {
        Ray RayOf(int row) => new(scan.Size, scan.LineOf(row / scan.Rays, row % scan.Rays));
        int rows = scan.Views * scan.Rays;
        long capacity = Enumerable.Range(0, rows).Sum(row => (long)RayOf(row).MostPixels);
        if (capacity > Array.MaxLength)
        {
            throw new InsufficientMemoryException($"The rays cross about {capacity} pixels, more than an array can hold.");
        }

        var starts = new int[rows + 1];
        int[] pixels = GC.AllocateUninitializedArray<int>((int)capacity);
        double[] lengths = GC.AllocateUninitializedArray<double>((int)capacity);
        for (int row = 0; row < rows; row++)
        {
            StopScope.Poll();
            starts[row + 1] = starts[row] + RayOf(row).Trace(pixels.AsSpan(starts[row]), lengths.AsSpan(starts[row]));
        }

        return new SparseMatrix(scan.Size * scan.Size, starts, pixels, lengths);
    }
}
