using System.Numerics.Tensors;
using PrePdhg.Cli.Options;
using PrePdhg.Cli.Running;
using PrePdhg.IO.Files;
using PrePdhg.Models;

namespace PrePdhg.Cli.Verbs;

/// <summary>Picks the model that denoises an array along its axes of space.</summary>
internal static class DenoiseModels
{
    public static Model Plane(Tensor<double> noisy, double lambda, Fidelity fidelity, TotalVariation tv, Method method) => new(
        () => Problems.Denoise(noisy, lambda, fidelity, tv, method),
        () => Problems.DenoiseSolver(noisy, lambda, fidelity, tv, method),
        () => Problems.DenoiseSolverSingle(noisy, lambda, fidelity, tv, method));

    public static Func<double, Model> For(
        Session session, NumericArray noisy, Layout layout, double[]? voxel, Fidelity fidelity, TotalVariation tv)
    {
        Method method = session.Settings.Method;
        int[] grid = layout == Layout.Slices && voxel is null ? Shapes.AsGrid(noisy) : noisy.Lengths;
        if (layout == Layout.Channels && tv == TotalVariation.Isotropic)
        {
            if (grid.Length != 3)
            {
                throw new InputException(
                    $"isotropic TV couples the channels of [C, H, W] or [H, W, 3], not of {Shapes.Describe(grid)}; --axes slices denoises each on its own");
            }

            if (grid[0] == 3 && voxel is null) return lambda => Coupled(Tensors.Wrap(noisy.Values, grid), lambda, fidelity).By(method);

            session.Warn("Only three channels of square pixels are coupled by generated loops, so this runs in the interpreter, which is much slower.");
            return lambda => CoupledAnyhow(Tensors.Wrap(noisy.Values, grid), lambda, fidelity, voxel ?? [1, 1, 1]).By(method);
        }

        // A plane with a spacing is a volume of one slice.
        if (voxel is not null && layout != Layout.Volume) grid = [.. grid.SkipLast(2), 1, .. grid.Length == 1 ? [1, grid[0]] : grid[^2..]];
        Tensor<double> data = Tensors.Wrap(noisy.Values, grid);
        return lambda => voxel is not null ? Spaced(data, lambda, voxel, fidelity, tv).By(method)
            : layout == Layout.Volume ? Volume(data, lambda, fidelity, tv).By(method)
            : Plane(data, lambda, fidelity, tv, method);
    }

    private static Model CoupledAnyhow(Tensor<double> noisy, double lambda, Fidelity fidelity, double[] voxel) => new(() =>
        Problem.Over(noisy.Lengths)
            .F(lambda * (fidelity == Fidelity.L1 ? Functions.L1 : Functions.SquaredL2).Around(noisy))
            .G(Operators.Gradient(voxel[1], voxel[2]) >> Functions.CoupledL21((int)noisy.Lengths[0])));

    private static Model Spaced(Tensor<double> noisy, double lambda, double[] voxel, Fidelity fidelity, TotalVariation tv) => new(
        () => Problems.DenoiseVoxels(noisy, lambda, voxel[0], voxel[1], voxel[2], fidelity, tv),
        () => Problems.DenoiseVoxelsSolver(noisy, lambda, voxel[0], voxel[1], voxel[2], fidelity, tv),
        () => Problems.DenoiseVoxelsSolverSingle(noisy, lambda, voxel[0], voxel[1], voxel[2], fidelity, tv));

    private static Model Volume(Tensor<double> noisy, double lambda, Fidelity fidelity, TotalVariation tv) => new(
        () => Problems.DenoiseVolume(noisy, lambda, fidelity, tv),
        () => Problems.DenoiseVolumeSolver(noisy, lambda, fidelity, tv),
        () => Problems.DenoiseVolumeSolverSingle(noisy, lambda, fidelity, tv));

    private static Model Coupled(Tensor<double> noisy, double lambda, Fidelity fidelity) => new(
        () => Problems.DenoiseColor(noisy, lambda, fidelity),
        () => Problems.DenoiseColorSolver(noisy, lambda, fidelity),
        () => Problems.DenoiseColorSolverSingle(noisy, lambda, fidelity));
}
