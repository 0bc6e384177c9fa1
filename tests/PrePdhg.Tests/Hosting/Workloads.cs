using System.Globalization;
using System.Numerics;
using System.Numerics.Tensors;
using System.Text.RegularExpressions;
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

    /// <summary>Parallel MRI of a cube with 4 coils.</summary>
    public static Problem Sense(int n)
    {
        Complex[] values = [.. Noise(4 * n * n * n).Select(value => new Complex(value, 1 - value))];
        Tensor<Complex> coils = Tensor.Create(values, [4, n, n, n]);
        Tensor<double> mask = Tensor.Create([.. Noise(n * n * n).Select(value => value > 0 ? 1.0 : 0)], [n, n, n]);
        return Problem.OverComplex(n, n, n)
            .Smooth(Coils(coils) >> Fourier(3) >> Mask(mask) >> SquaredL2.Around(coils))
            .G(Gradient3D >> 0.1 * L21);
    }

    /// <summary>A linear program whose rows each ask for a sum of at least 1 over a few near columns.</summary>
    public static Problem Covering(int n)
    {
        double[] costs = Array.ConvertAll(Noise(n), value => value + 1);
        SparseMatrix a = Sparse(n, n, entriesOfARow: 3, reach: 6, least: 0.1);
        return Problem.Over(n).F(Linear(costs) + NonNegative).G(Matrix(a) >> Box(1, double.PositiveInfinity));
    }

    /// <summary>A lasso whose weight is a share of the least that gives x = 0.</summary>
    public static Problem LassoOn(LinearOperator a, int rows, int columns, double share)
    {
        double[] b = Noise(rows);
        double lambda = share * a.Adjoint.Apply(Tensor.Create(b)).Max(Math.Abs);
        return Problem.Over(columns).F(lambda * L1).G(a >> SquaredL2.Around(b));
    }

    /// <summary>Random entries from the least to one more, within so many columns of the diagonal.</summary>
    public static SparseMatrix Sparse(int rows, int columns, int entriesOfARow, int reach, double least)
    {
        var random = new Random(rows);
        int[] rowOf = [.. Enumerable.Range(0, rows * entriesOfARow).Select(entry => entry / entriesOfARow)];
        int[] columnOf = Array.ConvertAll(rowOf, row => (int)((((long)row * columns / rows) + random.Next(reach)) % columns));
        return SparseMatrix.FromTriplets(rows, columns, rowOf, columnOf, Array.ConvertAll(rowOf, _ => least + random.NextDouble()));
    }

    public static Tensor<double> Dense(int rows, int columns) => Tensor.Create(Noise(rows * columns), [rows, columns]);

    /// <summary>The first figure of memory in an explanation or a refusal.</summary>
    public static double BytesIn(string text) =>
        double.Parse(Regex.Match(text, @"([\d,]+) bytes").Groups[1].Value, CultureInfo.InvariantCulture);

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
