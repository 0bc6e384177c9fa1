namespace PrePdhg.Models;

public static partial class Problems
{
    /// <summary>CT reconstruction: ½‖Ru − sinogram‖² + λ · TV(u) for a square image.</summary>
    /// <param name="projector">R, such as one from <see cref="Projectors"/>.</param>
    /// <param name="sinogram">One entry for each row of R.</param>
    /// <param name="size">The image's side.</param>
    /// <param name="lambda">The weight of the total variation.</param>
    /// <param name="tv">Which total variation.</param>
    /// <param name="method">The method.</param>
    [GenerateSolver, GenerateSolver<float>(Name = "TomographySolverSingle")]
    public static Problem Tomography(
        SparseMatrix projector,
        Tensor<double> sinogram,
        int size,
        double lambda,
        TotalVariation tv = TotalVariation.Anisotropic,
        Method? method = null) =>
        Problem.Over(size, size)
            .Smooth(Matrix(projector) >> SquaredL2.Around(sinogram))
            .G(Gradient2D >> lambda * Norm(tv))
            .By(method ?? Method.Auto);

    /// <summary>
    /// The same without a matrix, for an image, a stack of slices or a cone beam, by the automatic method. A volume gets TV in three
    /// dimensions.
    /// </summary>
    /// <param name="geometry">The scan.</param>
    /// <param name="sinogram">[views, rays]; [slices, views, rays] for a stack; or [rows, views, rays] for a cone beam.</param>
    /// <param name="lambda">The weight of the total variation.</param>
    /// <param name="tv">Which total variation.</param>
    /// <param name="nonNegative">Whether to keep u ≥ 0.</param>
    [GenerateSolver, GenerateSolver<float>(Name = "ReconstructSolverSingle")]
    public static Problem Reconstruct(
        ScanGeometry geometry,
        Tensor<double> sinogram,
        double lambda,
        TotalVariation tv = TotalVariation.Anisotropic,
        bool nonNegative = false)
    {
        nint[] shape = ScannedShape(geometry, sinogram);
        Problem problem = Problem.Over(shape)
            .Smooth(Projection(geometry) >> SquaredL2.Around(sinogram))
            .G((shape.Length == 3 ? Gradient3D : Gradient2D) >> lambda * Norm(tv));
        return nonNegative ? problem.F(NonNegative) : problem;
    }

    private static nint[] ScannedShape(ScanGeometry geometry, Tensor<double> sinogram)
    {
        ArgumentNullException.ThrowIfNull(geometry);
        ReadOnlySpan<nint> given = ShapeOf(sinogram);
        ReadOnlySpan<nint> expected = geometry.SinogramLengths;
        if (given.Length <= 3 && given.EndsWith(expected)) return [.. given[..^expected.Length], .. geometry.ImageLengths];

        string stack = expected.Length == 2 ? ", or a stack of such" : "";
        throw new ArgumentException(
            $"The sinogram is {Describe(given)}, but the geometry gives {Describe(expected)}{stack}.", nameof(sinogram));
    }
}
