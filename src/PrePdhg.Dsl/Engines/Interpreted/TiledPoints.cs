using System.Numerics;
using PrePdhg.Compiler.Ir;
using PrePdhg.Engines.Tiles;
using PrePdhg.Numerics.Arrays;

namespace PrePdhg.Engines.Interpreted;

/// <summary>The plain meaning of a routine on some tiles: each stage runs at its place in every cell of them.</summary>
internal static class TiledPoints
{
    private const int Batch = 256;

    /// <param name="tape">The stage.</param>
    /// <param name="at">Its place, from the cell's first point.</param>
    /// <param name="region">Where it runs.</param>
    /// <param name="totals">Takes its tallies.</param>
    public static void Run<T>(Tape<T> tape, Offset at, Region region, double[] totals)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (Grid grid, Offset period) = (region.Tiling.Grid, region.Tiling.Period);
        Span<int> points = stackalloc int[Batch];
        int count = 0;
        for (int row = 0; row < grid.Rows; row++)
        {
            Offset corner = grid.PlaceOf(row * grid.X) - at with { X = 0 };
            if (corner.Modulo(period) != default) continue;

            Offset cell = corner.Cell(period);
            int band = region.Tiling.BandOf(row / (grid.Z * grid.Y), cell.Z, cell.Y);
            foreach ((int first, int stop) in region.RunsOf(band, TileState.Inside))
            {
                for (int column = (first * period.X) + at.X; column < Math.Min((long)stop * period.X, grid.X); column += period.X)
                {
                    points[count++] = (row * grid.X) + column;
                    if (count < Batch) continue;
                    tape.Run(points, totals);
                    count = 0;
                }
            }
        }

        tape.Run(points[..count], totals);
    }
}
