using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PrePdhg.Compiler.Ir;
using PrePdhg.Engines.Tiles;

namespace PrePdhg.Engines.Fused;

/// <summary>
/// Stands in for a plane of <see cref="Lifetime.Tiled"/>. A loop adds to a row of its worker, which is then summed by tiles and cleared.
/// Each row of cells has its own sums, so no two threads share one.
/// </summary>
internal sealed unsafe class TileTotals<T>(Tiling tiling)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[] sums = new double[(long)tiling.Grid.Items * tiling.Cells.Z * tiling.Cells.Y * tiling.Counts.X];

    public void Clear() => Array.Clear(sums);

    /// <summary>Takes in these cells of a row, which must be whole tiles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take(T* row, long cellRow, int first, int stop)
    {
        long start = cellRow * tiling.Counts.X;
        for (int cell = first, column = tiling.ColumnOf(first); cell < stop; column++)
        {
            Vector<T> sum = Vector<T>.Zero;
            for (int end = Math.Min(tiling.FirstCellOf(column + 1), stop); cell < end; cell += Vector<T>.Count)
            {
                sum += Vector.Load(row + cell);
                Vector<T>.Zero.Store(row + cell);
            }

            sums[start + column] += double.CreateTruncating(Vector.Sum(sum));
        }
    }

    public void CopyTo(Span<double> totals)
    {
        totals.Clear();
        (Offset cells, int columns) = (tiling.Cells, tiling.Counts.X);
        for (int row = 0; row < sums.Length / columns; row++)
        {
            var cell = new Offset(row / cells.Y % cells.Z, row % cells.Y, 0);
            int item = row / cells.Y / cells.Z;
            if (!tiling.IsCounted(item, cell)) continue;

            Span<double> band = totals.Slice(tiling.BandOf(item, cell.Z, cell.Y) * columns, columns);
            TensorPrimitives.Add(band, sums.AsSpan(row * columns, columns), band);
        }
    }
}
