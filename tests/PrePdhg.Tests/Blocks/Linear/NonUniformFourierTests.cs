using System.Numerics;
using System.Numerics.Tensors;
using static PrePdhg.Functions;
using static PrePdhg.Operators;

namespace PrePdhg.Tests.Blocks;

public class NonUniformFourierTests
{
    private const int Samples = 60, Items = 2;

    public static TheoryData<int[]> Grids => [[1], [7], [40], [1, 9], [12, 1], [17, 36], [5, 6, 9]];

    // Frequencies reach past the grid's, where the transform repeats.
    [Theory]
    [MemberData(nameof(Grids))]
    public void ItIsTheSumToItsStatedAccuracyAndItsAdjointIsExact(int[] grid)
    {
        var random = new Random(grid.Sum());
        nint[] lengths = [.. grid.Select(length => (nint)length)];
        int count = grid.Aggregate((product, length) => product * length);
        double[] path =
            [.. grid.SelectMany(length => Enumerable.Range(0, Samples).Select(_ => 1.3 * length * (random.NextDouble() - 0.5)))];
        (Complex[] x, Complex[] y) = (Draw(random, Items * count), Draw(random, Items * Samples));

        Complex Wave(int sample, int point)
        {
            double turns = 0;
            for (int axis = grid.Length - 1; axis >= 0; point /= grid[axis--])
            {
                turns += path[(axis * Samples) + sample] * ((point % grid[axis]) - (grid[axis] / 2)) / grid[axis];
            }

            return Complex.FromPolarCoordinates(1 / Math.Sqrt(count), -Math.Tau * turns);
        }

        Complex[] exact = [.. x.Chunk(count).SelectMany(item =>
            Enumerable.Range(0, Samples).Select(sample => item.Select((value, n) => value * Wave(sample, n)).Aggregate(Complex.Add)))];
        LinearOperator a = NonUniformFourier(Tensor.Create(path, [grid.Length, Samples]), lengths);
        Complex[] image = [.. a.ApplyComplex(Tensor.Create(x, [Items, .. lengths]))];
        Complex[] pull = [.. a.Adjoint.ApplyComplex(Tensor.Create(y, [Items, Samples]))];

        Complex[] error = [.. image.Zip(exact, Complex.Subtract)];
        Assert.InRange(Math.Sqrt(Dot(error, error).Real / Dot(exact, exact).Real), 0, 1e-6);
        Assert.InRange((Dot(y, image) - Dot(pull, x)).Magnitude, 0, 1e-12);
    }

    [Fact]
    public void OnTheGridItIsTheCentredTransformAndThreadsChangeNoBit()
    {
        const int Side = 48;
        double[] path = [.. Enumerable.Range(0, 2 * Side * Side).Select(k => (k < Side * Side ? k / Side : k % Side) - (Side / 2.0))];
        Tensor<Complex> data = Tensor.Create(Draw(new Random(1), Side * Side), [Side, Side]);
        Solver<double> Denoiser(LinearOperator a) =>
            Problem.OverComplex(Side, Side).G(a >> SquaredL2.Around(data)).G(Gradient2D >> 0.1 * L21).Interpret();
        Solver<double> offGrid = Denoiser(NonUniformFourier(Tensor.Create(path, [2, Side, Side]), [Side, Side]));

        var options = new SolveOptions { Tolerance = 1e-5, Threads = 1 };
        double objective = offGrid.Solve(options).Objective;
        Assert.Equal(1, objective / Denoiser(Fourier(centered: true)).Solve(options).Objective, 1e-4);
        Assert.Equal(objective, offGrid.Solve(options with { Threads = 3 }).Objective);
    }

    // Weights for each sample, for each coil alone, and for both; maps with the digits of either precision.
    [Theory]
    [InlineData(new[] { 300 }, false)]
    [InlineData(new[] { 5, 1 }, true)]
    [InlineData(new[] { 5, 300 }, false)]
    public void CoilsGoThroughItOneAtATimeOnAnyThreads(int[] shapeOfWeights, bool areSingle)
    {
        var random = new Random(2);
        double[] Uniform(int count) => [.. Enumerable.Range(0, count).Select(_ => (9 * random.NextDouble()) - 4.5)];
        Complex[] entries = [.. Draw(random, 5 * 99).Select(z => areSingle ? new Complex((float)z.Real, (float)z.Imaginary) : z)];
        LinearOperator coils = Coils(Tensor.Create(entries, [5, 9, 11]));
        LinearOperator transform = NonUniformFourier(Tensor.Create(Uniform(600), [2, 300]), [9, 11]);
        nint[] shape = [.. shapeOfWeights.Select(length => (nint)length)];
        LinearOperator weights = Weights(Tensor.Create(Uniform(shapeOfWeights.Aggregate((a, b) => a * b)), shape));
        Tensor<Complex> x = Tensor.Create(Draw(random, 99), [9, 11]);

        Tensor<Complex> image = (coils >> transform >> weights).ApplyComplex(x);
        Assert.Equal(weights.ApplyComplex(transform.ApplyComplex(coils.ApplyComplex(x))).ToArray(), image.ToArray());

        Solver<double> solver = Problem.OverComplex(9, 11).G(coils >> transform >> weights >> SquaredL2.Around(image)).Interpret();
        var options = new SolveOptions { Tolerance = 0, MaxIterations = 300, Threads = 1 };
        Complex[] found = [.. solver.Solve(options).ComplexX];
        Assert.All(found.Zip(x), pair => Assert.InRange((pair.First - pair.Second).Magnitude, 0, 1e-2));
        Assert.Equal(found, solver.Solve(options with { Threads = 3 }).ComplexX.ToArray());
    }

    [Fact]
    public void ATrajectoryOfOtherAxesIsRefused() => Assert.Contains(
        "an entry for each of the grid's",
        Assert.Throws<ArgumentException>(() => NonUniformFourier(new double[3, 5], [4, 4]).Norm(4, 4)).Message);

    private static Complex[] Draw(Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5))];

    private static Complex Dot(Complex[] a, Complex[] b) => a.Zip(b, (p, q) => Complex.Conjugate(p) * q).Aggregate(Complex.Add);
}
