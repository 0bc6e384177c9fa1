using PrePdhg.Numerics.Matrices;
using PrePdhg.Threading;

namespace PrePdhg;

/// <summary>Tomography matrices, which hold the exact length of each ray in each pixel of a square image.</summary>
/// <remarks>
/// The image has N × N unit pixels and is centred on the origin, with x to the right and y up. Pixel (i, j) spans x from
/// j − N/2 and y down from N/2 − i, and is column i·N + j of the matrix. The row is angle × rays + ray. At 0° the rays
/// travel down and are numbered from left to right; larger angles turn them counter-clockwise. A ray along a grid line
/// counts once, in the pixels to the right of the line or below it. A ray that misses the image leaves an empty row.
/// </remarks>
public static class Projectors
{
    // The largest size whose square is an array length.
    private const int LargestSize = 46340;

    /// <summary>
    /// Builds the matrix of a fan of rays from a point source, which is (0, 2N) turned by each angle. The rays are evenly
    /// spaced in angle from −atan(1/3) to +atan(1/3) about the direction to the centre, ends included, so that at 0° the
    /// outermost touch the image's upper corners. A single ray goes through the centre.
    /// </summary>
    /// <param name="size">N, the number of pixels along a side.</param>
    /// <param name="degrees">The angle of each view, in degrees.</param>
    /// <param name="rays">The number of rays in a view.</param>
    /// <returns>A matrix with a row for each ray of each view and N² columns.</returns>
    /// <exception cref="ArgumentException">A count is not positive, an angle is not finite, or the matrix would be too large.</exception>
    public static SparseMatrix FanBeam(int size, ReadOnlySpan<double> degrees, int rays)
    {
        Ray[] all = AllocateRays(size, degrees, rays);
        double halfFan = double.AtanPi(1.0 / 3);
        for (int view = 0; view < degrees.Length; view++)
        {
            double halfTurns = HalfTurns(degrees[view]);
            (double sin, double cos) = double.SinCosPi(halfTurns);
            for (int ray = 0; ray < rays; ray++)
            {
                double tilt = halfFan * (2.0 * ray - (rays - 1)) / Math.Max(rays - 1, 1);
                (double raySin, double rayCos) = double.SinCosPi(halfTurns + tilt);
                all[view * rays + ray] = new Ray(size, -2.0 * size * sin, 2.0 * size * cos, raySin, -rayCos);
            }
        }

        return Trace(size, all);
    }

    /// <summary>Builds the matrix of evenly spaced parallel rays, centred on the origin and turned by each angle.</summary>
    /// <param name="size">N, the number of pixels along a side.</param>
    /// <param name="degrees">The angle of each view, in degrees.</param>
    /// <param name="rays">The number of rays in a view.</param>
    /// <param name="spacing">The distance between neighbouring rays, in pixels.</param>
    /// <returns>A matrix with a row for each ray of each view and N² columns.</returns>
    /// <exception cref="ArgumentException">
    /// A count or the spacing is not positive, an angle or the spacing is not finite, or the matrix would be too large.
    /// </exception>
    public static SparseMatrix ParallelBeam(int size, ReadOnlySpan<double> degrees, int rays, double spacing = 1)
    {
        if (!double.IsFinite(spacing) || spacing <= 0) throw new ArgumentException($"The spacing must be positive and finite, but is {spacing}.", nameof(spacing));
        Ray[] all = AllocateRays(size, degrees, rays);
        for (int view = 0; view < degrees.Length; view++)
        {
            (double sin, double cos) = double.SinCosPi(HalfTurns(degrees[view]));
            for (int ray = 0; ray < rays; ray++)
            {
                // Rays this far out miss anyway, and a huge spacing must not overflow.
                double offset = Math.Clamp((ray - (rays - 1) / 2.0) * spacing, -size, size);
                all[view * rays + ray] = new Ray(size, offset * cos, offset * sin, sin, -cos);
            }
        }

        return Trace(size, all);
    }

    // Half turns, unlike radians, give exact sines and cosines at right angles.
    private static double HalfTurns(double degrees) => degrees % 360 / 180;

    private static Ray[] AllocateRays(int size, ReadOnlySpan<double> degrees, int rays)
    {
        if (size is < 1 or > LargestSize) throw new ArgumentException($"The size must be from 1 to {LargestSize}, but is {size}.", nameof(size));
        if (rays < 1) throw new ArgumentException($"There must be at least one ray, but there are {rays}.", nameof(rays));
        if (degrees.IsEmpty) throw new ArgumentException("There must be at least one angle.", nameof(degrees));
        for (int view = 0; view < degrees.Length; view++)
        {
            if (!double.IsFinite(degrees[view])) throw new ArgumentException($"Angle {view} is {degrees[view]}, but angles must be finite.", nameof(degrees));
        }

        long rows = (long)degrees.Length * rays;
        if (rows >= Array.MaxLength) throw new ArgumentException($"{degrees.Length} views of {rays} rays are more rows than an array can hold.", nameof(rays));
        return new Ray[rows];
    }

    private static SparseMatrix Trace(int size, Ray[] rays)
    {
        long capacity = 0;
        foreach (Ray ray in rays) capacity += ray.MostPixels;
        if (capacity > Array.MaxLength) throw new ArgumentException($"The rays cross about {capacity} pixels, more than an array can hold.", nameof(rays));

        int[] starts = new int[rays.Length + 1];
        int[] pixels = GC.AllocateUninitializedArray<int>((int)capacity);
        double[] lengths = GC.AllocateUninitializedArray<double>((int)capacity);
        for (int row = 0; row < rays.Length; row++)
        {
            StopScope.Poll();
            starts[row + 1] = starts[row] + rays[row].Trace(pixels.AsSpan(starts[row]), lengths.AsSpan(starts[row]));
        }

        return new SparseMatrix(size * size, starts, pixels, lengths);
    }
}
