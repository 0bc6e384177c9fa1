using System.Numerics;
using System.Numerics.Tensors;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Methods.Dense;

namespace PrePdhg.Tests.Methods;

/// <summary>Each way to solve a linear system is chosen where it should be, and meets the optimality conditions.</summary>
public sealed class LinearSolveTests
{
    private static readonly LinearOperator Blur = Convolution(Shaped(Noise(1, 12), 3, 4));

    public static TheoryData<string, string> Shifted => new()
    {
        { "convolution", "FFT" },
        { "periodic gradient", "FFT" },
        { "gradient", "DCT" },
        { "gradient of channels", "DCT" },
        { "gradient in 3-D", "DCT" },
        { "Laplacian", "DCT" },
        { "divergence", "DCT through Woodbury's identity" },
        { "tall matrix", "a Cholesky factor of order 6" },
        { "wide matrix", "a Cholesky factor of order 6 through Woodbury's identity" },
        { "wide sparse matrix", "a Cholesky factor of order 20 through Woodbury's identity" },
        { "blurred gradient", "a Cholesky factor of order 42" },
        { "large weighted gradient", "conjugate gradients" },
    };

    public static TheoryData<string, string> Singular => new()
    {
        { "divergence", "DCT" },
        { "periodic divergence", "FFT" },
        { "tall matrix", "a Cholesky factor of order 15" },
        { "gradient", "a Cholesky factor of order 84" },
        { "large weighted divergence", "conjugate gradients" },
    };

    [Theory]
    [MemberData(nameof(Shifted))]
    public void SolvesTheSubproblemOfAQuadraticF(string name, string way)
    {
        // From x = 0 and z = 0, with g the indicator of b, the first x solves (2I + AᵀA/λ)x = 2c + Aᵀb/λ.
        (LinearOperator a, nint[] shape) = Case(name);
        double[] centre = Noise(2, Count(shape));
        Tensor<double> target = a.Apply(Shaped(Noise(3, centre.Length), shape));
        Problem problem = Problem.Over(shape)
            .F(2 * SquaredL2.Around(Shaped(centre, shape)))
            .G(a >> Box(target, target))
            .By(Method.Admm(0.5));
        foreach ((double[] x, double tolerance) in new[]
        {
            (XAfter<double>(problem, 1, way), 1e-9),
            (XAfter<float>(problem, 1, way), 2e-4),
        })
        {
            AssertClose(2 * (centre - x), Pull(a, a.Apply(Shaped(x, shape)).ToArray() - target.ToArray(), target.Lengths) / 0.5, tolerance);
        }
    }

    [Theory]
    [MemberData(nameof(Singular))]
    public void SolvesASingularDualStep(string name, string way)
    {
        // With f = 0, the second x of PrePDHG is the shortest one that meets the constraint, and later ones stay there.
        (LinearOperator a, nint[] shape) = Case(name);
        Tensor<double> image = a.Apply(Shaped(Noise(3, Count(shape)), shape));
        double[] shortest = Pull(a, [.. image], image.Lengths);
        Problem problem = Problem.Over(shape)
            .Constraint(a, a.Apply(Shaped(shortest, shape)), Metric.Gram(Inner.Exact))
            .By(Method.IPrePdhg(0.5));
        foreach (int iterations in new[] { 2, 6 })
        {
            AssertClose(shortest, XAfter<double>(problem, iterations, way), 1e-8);
            AssertClose(shortest, XAfter<float>(problem, iterations, way), 1e-3);
        }
    }

    [Fact]
    public void AddsALeastSquaresTermToTheSystem()
    {
        (double[] b, double[,] blur, double[,] d) = (Noise(2, 42), Circulant(
            Table(3, 4, (i, j) => Noise(1, 12)[(4 * i) + j]), 6, 7), Differences(6, 7));
        Problem Deblur(LinearOperator gradient) =>
            Problem.Over(6, 7).F(3 * LeastSquares(Blur, Shaped(b, 6, 7))).G(gradient >> L1).By(Method.Admm(0.5));
        AssertClose(
            Inverse((3 * (blur.T * blur)) + (2 * (d.T * d))) * (3 * (blur.T * b)),
            XAfter<double>(Deblur(Gradient2D), 1, "a Cholesky factor of order 42"));

        double[,] wrapped = Above(Circulant(new double[,] { { 1 }, { -1 } }, 6, 7), Circulant(new double[,] { { 1, -1 } }, 6, 7));
        AssertClose(
            Inverse((3 * (blur.T * blur)) + (2 * (wrapped.T * wrapped))) * (3 * (blur.T * b)),
            XAfter<double>(Deblur(Gradient(1, 1, Edges.Periodic)), 1, "FFT"));
    }

    private static (LinearOperator, nint[]) Case(string name) => name switch
    {
        "convolution" => (Blur, [6, 7]),
        "periodic gradient" => (Gradient(1, 2, Edges.Periodic), [6, 7]),
        "periodic divergence" => (Divergence(1, 2, Edges.Periodic), [2, 6, 7]),
        "gradient" => (Gradient2D, [6, 7]),
        "gradient of channels" => (Gradient(0.5, 2), [3, 6, 7]),
        "gradient in 3-D" => (Gradient3D, [3, 6, 7]),
        "Laplacian" => (Laplacian2D, [6, 7]),
        "divergence" => (Divergence2D, [2, 6, 7]),
        "tall matrix" => (Operator(NoiseMatrix(4, 15, 6)), [6]),
        "wide matrix" => (Operator(NoiseMatrix(4, 6, 15)), [15]),
        "wide sparse matrix" => (SparseOperator(NoiseMatrix(4, 20, 50, 0.05)), [50]),
        "blurred gradient" => (Blur >> Gradient2D, [6, 7]),
        "large weighted gradient" => (Gradient2D >> Weights(Shaped(Noise(5, 2 * 56 * 56, 0.5, 1), 2, 56, 56)), [56, 56]),
        _ => (Weights(Shaped(Noise(5, 2 * 56 * 56, 0.5, 1), 2, 56, 56)) >> Divergence2D, [2, 56, 56]),
    };

    private static int Count(nint[] shape) => (int)shape.Aggregate((a, b) => a * b);

    private static double[] Pull(LinearOperator a, double[] y, ReadOnlySpan<nint> lengths) => [.. a.Adjoint.Apply(Shaped(y, lengths))];

    private static double[] XAfter<T>(Problem problem, int iterations, string way)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Solver<T> solver = problem.Interpret<T>();
        Solution<T> solution = solver.Solve(new SolveOptions { MaxIterations = iterations, Tolerance = 0, Threads = 1 });
        Assert.Equal(SolveStatus.IterationLimit, solution.Status);
        Assert.Contains("linear solves by " + way + Environment.NewLine, solver.Explain());
        return [.. solution.X.Select(double.CreateTruncating)];
    }
}
