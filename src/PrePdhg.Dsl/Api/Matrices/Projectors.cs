namespace PrePdhg;

/// <summary>Tomography matrices, which hold the exact length of each ray in each pixel of a square image.</summary>
/// <remarks>
/// The image has N × N unit pixels and is centred on the origin, with x to the right and y up. Pixel (i, j) spans x from
/// j − N/2 and y down from N/2 − i, and is column i·N + j of the matrix. The row is angle × rays + ray. At 0° the rays
/// travel down and are numbered from left to right; larger angles turn them counter-clockwise. A ray along a grid line
/// counts once, in the pixels to the right of the line or below it. A ray that misses the image leaves an empty row.
/// The entries are only stored once something reads them, which an automatic solve does not.
/// <see cref="ScanGeometry"/> has more geometries.
/// </remarks>
public static class Projectors
{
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
    public static SparseMatrix FanBeam(int size, ReadOnlySpan<double> degrees, int rays) => new(ScanGeometry.Fan(size, degrees, rays));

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
        if (!double.IsFinite(spacing) || spacing <= 0)
        {
            throw new ArgumentException($"The spacing must be positive and finite, but is {spacing}.", nameof(spacing));
        }

        return new SparseMatrix(ScanGeometry.Parallel(size, degrees, rays, spacing));
    }
}
