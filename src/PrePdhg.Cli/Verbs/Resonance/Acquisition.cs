using System.Numerics;
using System.Numerics.Tensors;
using PrePdhg.Cli.Running;
using PrePdhg.Models;

namespace PrePdhg.Cli.Verbs;

/// <summary>How an image becomes the samples of a scan.</summary>
/// <param name="Maps">The coils, any axis of sets, and the image's axes.</param>
/// <param name="Axes">How many of the last there are.</param>
/// <param name="Trajectory">Null for samples on the grid.</param>
internal sealed record Acquisition(Tensor<Complex> Maps, int Axes, Tensor<double>? Trajectory)
{
    public int[] ImageLengths => [.. Maps.Lengths[1..].ToArray().Select(length => (int)length)];

    private LinearOperator Transform =>
        Trajectory is null ? Operators.Fourier(Axes, centered: true) : Operators.NonUniformFourier(Trajectory, Maps.Lengths[^Axes..]);

    public Model ModelFor(Tensor<Complex> y, double lambda, MriPrior prior) => Trajectory is { } t
        ? new Model(
            () => Problems.SenseOffGrid(y, t, Maps, lambda, prior),
            () => Problems.SenseOffGridSolver(y, t, Maps, lambda, prior),
            () => Problems.SenseOffGridSolverSingle(y, t, Maps, lambda, prior))
        : new Model(
            () => Problems.Sense(y, Maps, lambda, prior),
            () => Problems.SenseSolver(y, Maps, lambda, prior),
            () => Problems.SenseSolverSingle(y, Maps, lambda, prior));

    /// <inheritdoc cref="Problems.Simulate"/>
    public void Simulate(double[] image, Action<int, Span<double>> visit) => Problems.Simulate(Transform, Maps, Axes, image, visit);

    /// <summary>What noise of this level in each part of so many samples adds to the gradient, as a root mean square.</summary>
    public double PullOf(double noise, int samples)
    {
        double gain = 0;
        foreach (Complex entry in Tensors.Entries(Maps)) gain += (entry * Complex.Conjugate(entry)).Real;
        double points = ImageLengths[^Axes..].Aggregate(1.0, (product, length) => product * length);
        return noise * Math.Sqrt(gain / points * samples / points);
    }
}
