using System.Numerics.Tensors;
using static PrePdhg.Functions;
using static PrePdhg.Operators;

namespace PrePdhg.Tests.Hosting;

/// <summary>Typical problems, and data for them.</summary>
internal static partial class Workloads
{
    [GenerateSolver]
    public static Problem Signal(double[] noisy) => Problem.Over(noisy.Length).F(SquaredL2.Around(noisy)).G(Gradient1D >> 0.1 * L1);

    [GenerateSolver]
    public static Problem Denoise(int n, double[] noisy) => Problem.Over(n, n).F(L1.Around(noisy)).G(Gradient2D >> L1);

    [GenerateSolver<float>]
    public static Problem Lasso(Tensor<double> a, double[] b) =>
        Problem.Over(a.Lengths[1]).F(5 * L1).Smooth(Matrix(a) >> SquaredL2.Around(b));

    [GenerateSolver]
    public static Problem Deblur(int n, double[] blurred, Tensor<double> kernel) =>
        Problem.Over(n, n).F(20 * LeastSquares(Convolution(kernel), blurred)).G(Gradient2D >> L21);

    [GenerateSolver]
    public static Problem Tomography(int n, SparseMatrix projector, double[] sinogram) =>
        Problem.Over(n, n).Smooth(Matrix(projector) >> SquaredL2.Around(sinogram)).G(Gradient2D >> L1);

    [GenerateSolver]
    public static Problem Tgv(int n, double[] noisy)
    {
        Variable u = Variable.Over(n, n), slope = Variable.Over(2, n, n);
        return Problem.Over(u, slope)
            .F(u >> SquaredL2.Around(noisy))
            .G((u >> Gradient2D) - slope >> 0.1 * L21)
            .G(slope >> SymmetrizedGradient2D >> 0.2 * L21);
    }

    public static double[] Noise(int count)
    {
        var random = new Random(count);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];
    }

    public static SparseMatrix Projector(int n, int views) =>
        Projectors.ParallelBeam(n, [.. Enumerable.Range(0, views).Select(view => view * 180.0 / views)], n);

    public static SolveOptions Steps(int iterations, int? threads = null) =>
        new() { Tolerance = 0, MaxIterations = iterations, KeepBest = false, Threads = threads };

    public static void AssertSame(Solution<double> expected, Solution<double> actual)
    {
        Assert.Equal((expected.Iterations, expected.Objective, expected.Bound), (actual.Iterations, actual.Objective, actual.Bound));
        Assert.True(expected.X.AsReadOnlyTensorSpan().SequenceEqual(actual.X.AsReadOnlyTensorSpan()), "x differs");
        Assert.True(expected.Duals[0].AsReadOnlyTensorSpan().SequenceEqual(actual.Duals[0].AsReadOnlyTensorSpan()), "z differs");
    }
}
