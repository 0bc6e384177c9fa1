using System.Numerics;

namespace PrePdhg.Numerics.Spectral.Gridding;

/// <summary>Where the samples lie on a fine grid, and their taps along each axis. It never changes, so threads may share it.</summary>
internal sealed class SampleTaps<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A thread spreads on this many rows of every slice, which no other touches.</summary>
    public const int BandRows = 32;

    /// <param name="lengths">Three.</param>
    /// <param name="frequencies">Along each of those axes.</param>
    public SampleTaps(int[] lengths, double[][] frequencies)
    {
        Order = [.. Enumerable.Range(0, frequencies[0].Length)];
        double KeyOf(int sample) => (Math.Floor(frequencies[0][sample] / 4) * 4 * lengths[1]) + Math.Floor(frequencies[1][sample] / 2);
        Array.Sort(Array.ConvertAll(Order, KeyOf), Order);
        GriddingAxis<T> AxisOf(int axis) => new(lengths[axis], Array.ConvertAll(Order, sample => frequencies[axis][sample]), axis == 2);
        (Slices, Rows, Columns) = (AxisOf(0), AxisOf(1), AxisOf(2));

        List<int>[] bands = [.. Enumerable.Range(0, ((Rows.Fine - 1) / BandRows) + 1).Select(_ => new List<int>())];
        for (int sample = 0; sample < Order.Length; sample++)
        {
            for (int tap = 0; tap < Rows.Width; tap++)
            {
                List<int> band = bands[Rows.PlaceOf(sample, tap) / BandRows];
                if (band.Count == 0 || band[^1] != sample) band.Add(sample);
            }
        }

        Bands = Array.ConvertAll(bands, band => band.ToArray());
    }

    public GriddingAxis<T> Slices { get; }

    public GriddingAxis<T> Rows { get; }

    public GriddingAxis<T> Columns { get; }

    /// <summary>The samples are taken a few rows of the grid at a time, which keeps those in the cache.</summary>
    public int[] Order { get; }

    /// <summary>The samples that reach each band of rows.</summary>
    public int[][] Bands { get; }

    /// <summary>The points of the fine grid. Its imaginary parts follow its real ones.</summary>
    public int Points => Slices.Fine * Rows.Fine * Columns.Fine;
}
