namespace PrePdhg.Models;

public static partial class Problems
{
    /// <summary>
    /// TV(u) + λ · distance(u, noisy) over the last two axes; any axes before them are separate channels. With L2 it is the ROF
    /// model.
    /// </summary>
    [GenerateSolver, GenerateSolver<float>(Name = "DenoiseSolverSingle")]
    public static Problem Denoise(
        Tensor<double> noisy,
        double lambda,
        Fidelity fidelity = Fidelity.L1,
        TotalVariation tv = TotalVariation.Anisotropic,
        Method? method = null) =>
        Problem.Over(ShapeOf(noisy))
            .F(lambda * Distance(fidelity).Around(noisy))
            .G(Gradient2D >> Norm(tv))
            .By(method ?? Method.Auto);

    /// <summary>The same over the last three axes, by the automatic method.</summary>
    [GenerateSolver, GenerateSolver<float>(Name = "DenoiseVolumeSolverSingle")]
    public static Problem DenoiseVolume(
        Tensor<double> noisy, double lambda, Fidelity fidelity = Fidelity.L1, TotalVariation tv = TotalVariation.Anisotropic) =>
        Problem.Over(ShapeOf(noisy))
            .F(lambda * Distance(fidelity).Around(noisy))
            .G(Gradient3D >> Norm(tv));

    /// <summary>The same for voxels that are no cubes: each difference is divided by the voxel's side along its axis.</summary>
    [GenerateSolver, GenerateSolver<float>(Name = "DenoiseVoxelsSolverSingle")]
    public static Problem DenoiseVoxels(
        Tensor<double> noisy, double lambda, double depth, double height, double width, Fidelity fidelity = Fidelity.L1, TotalVariation tv = TotalVariation.Anisotropic) =>
        Problem.Over(ShapeOf(noisy))
            .F(lambda * Distance(fidelity).Around(noisy))
            .G(Gradient(depth, height, width) >> Norm(tv));

    /// <summary>
    /// The same for an image of shape [3, rows, columns], with isotropic TV coupled across the channels so that they share their
    /// edges, by the automatic method.
    /// </summary>
    [GenerateSolver, GenerateSolver<float>(Name = "DenoiseColorSolverSingle")]
    public static Problem DenoiseColor(Tensor<double> noisy, double lambda, Fidelity fidelity = Fidelity.L1) =>
        Problem.Over(ShapeOf(noisy))
            .F(lambda * Distance(fidelity).Around(noisy))
            .G(Gradient2D >> CoupledL21(3));
}
