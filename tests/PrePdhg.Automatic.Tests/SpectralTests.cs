namespace PrePdhg.Automatic.Tests;

/// <summary>
/// The spectral metric, on problems too large to factor. Its answers are held to those of plain PDHG, which shares none of its steps.
/// </summary>
public partial class SpectralTests
{
    private const int Side = 32;

    private static readonly Tensor<double> Clean = Samples.Picture(Side, noise: 0);
    private static readonly Tensor<double> Kernel = Tensor.Create([0.05, 0.1, 0.05, 0.1, 0.3, 0.2, 0.05, 0.1, 0.05], [3, 3]);
    private static readonly ScanGeometry Scan = ScanGeometry.Fan(Side, [.. Enumerable.Range(0, 14).Select(view => 26.0 * view)], 45);
    private static readonly LinearOperator Blur = Convolution(Kernel);
    private static readonly Term Tv = Gradient2D >> L21;

    private static readonly Dictionary<string, Problem> Problems = new()
    {
        ["in f"] = Picture().F(300 * LeastSquares(Blur, Seen(Blur))).G(Tv),
        ["in a box"] = Picture().F(300 * LeastSquares(Blur, Seen(Blur))).G(Tv).G(Identity >> Box(0.1, 0.8)),
        ["f is a box"] = Picture().F(Box(0.1, 0.8)).G(Fit(Blur)).G(Tv),
        ["f is a quadratic"] = Picture().F(5 * SquaredL2.Around(Clean) + Linear(0.1)).G(Fit(Blur)).G(Tv),
        ["two blurs"] = Picture().G(Fit(Blur >> Blur)).G(Fit(-2 * Blur.Adjoint >> Dct())).G(Tv),
        ["reflected"] = Picture().F(300 * LeastSquares(Convolution(Kernel, EdgeRule.Reflect), Seen(Blur))).G(Tv),
        ["zero edges"] = Picture().G(Fit(Convolution(Kernel, EdgeRule.Zero))).G(Tv),
        ["unknown edges"] = Picture().G(Fit(Convolution(Kernel, EdgeRule.Unknown))).G(Tv),
        ["super-resolution"] = Picture().G(Fit(Blur >> Downsample(2))).G(Tv),
        ["counts"] = Picture().F(NonNegative).G(Blur >> Poisson(Tensor.Multiply<double>(Tensor.Abs<double>(Seen(Blur)), 100))).G(0.05 * Tv),
        ["outliers"] = Picture().G(Blur >> 5 * L1.Around(Seen(Blur))).G(Gradient2D >> L1),
        ["analysis"] = Picture().G(Fit(Blur)).G(2 * Wavelet(2, 2) >> L1),
        ["synthesis"] = Picture().F(L1).G(Wavelet(2, 2).Adjoint >> Blur >> 300 * SquaredL2.Around(Seen(Blur))),
        ["orthogonal"] = Picture().G(Dct() >> 8 * SquaredL2.Around(Seen(Dct()))).G(Tv),
        ["weighted gradient"] = Picture().G(Fit(Blur)).G(Gradient2D >> Weights(Tensor.Add<double>(Clean, 0.5)) >> L21),
        ["ball"] = Picture().F(L2Ball(1).Around(Seen(Identity))).G(Tv),
        ["ball as a term"] = Picture().G(Identity >> L2Ball(1).Around(Seen(Identity))).G(Tv),
        ["ball behind a blur"] = Picture().G(Blur >> L2Ball(0.6).Around(Seen(Blur))).G(Tv),
        ["projection"] = Picture().F(NonNegative).G(Projection(Scan) >> SquaredL2.Around(Seen(Projection(Scan)))).G(Tv),
        ["stored projector"] = Picture().G(Fit(Matrix(Samples.Projector(Side).Transpose().Transpose()), 1)).G(Tv),
    };

    public static TheoryData<string> Names => [.. Problems.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ReachesTheOptimumWithATrueBound(string name)
    {
        Solution<double> plain = Problems[name]
            .By(Method.Pdhg())
            .Interpret()
            .Solve(new SolveOptions { Tolerance = 0, MaxIterations = 4000 });
        Solver<double> solver = Problems[name].Interpret();
        Solution<double> solution = solver.Solve(new SolveOptions { Tolerance = 1e-4 });

        Assert.Contains("← a step in the spectral metric", solver.Explain());
        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.Empty(solution.Warnings);
        Assert.InRange(solution.Iterations, 1, 600);
        Assert.Equal(plain.Objective, solution.Objective, 5e-4 * plain.Objective);
        Assert.InRange(solution.Bound, (1 - 1e-3) * solution.Objective, (1 + (100 * plain.Infeasibility)) * plain.Objective);

        Solution<float> single = Problems[name].Interpret<float>().Solve();
        Assert.Equal(SolveStatus.Solved, single.Status);
        Assert.InRange(single.Bound, (1 - 2e-3) * solution.Objective, (1 + (100 * plain.Infeasibility)) * plain.Objective);
    }

    [Fact]
    public void AQuadraticAloneIsSolvedByItsFirstSteps()
    {
        Solution<double> solution = Picture().G(Blur >> SquaredL2.Around(Blur.Apply(Clean))).G(Dct()
            >> SquaredL2.Around(Dct().Apply(Clean))).Interpret()
            .Solve(new SolveOptions { Tolerance = 0, MaxIterations = 1 });
        Assert.InRange(Tensor.Distance<double>(Clean, solution.X), 0, 1e-12);
    }

    [Fact]
    public void WhereTheQuadraticStandsChangesNeitherIteratesNorDeclaredDuals()
    {
        var options = new SolveOptions { Tolerance = 0, MaxIterations = 30 };
        Solution<double> inF = Problems["in f"].Interpret().Solve(options with { Average = true });
        Solution<double> inG = Picture().G(Tv).G(Fit(Blur)).Interpret().Solve(options);
        Assert.Equal(inG.X.ToArray(), inF.X.ToArray());
        Assert.Equal(inG.Duals[0].ToArray(), Assert.Single(inF.Duals).ToArray());
        Assert.Single(inF.AverageDuals);
        Assert.Single(inF.Steps);
    }

    [Theory]
    [InlineData("in f")]
    [InlineData("reflected")]
    [InlineData("synthesis")]
    [InlineData("projection")]
    public void ASolveRepeatsAndAWarmStartEndsAtOnce(string name)
    {
        Solver<double> solver = Problems[name].Interpret();
        Solution<double> first = solver.Solve(new SolveOptions { Tolerance = 1e-5 });
        Assert.InRange(solver.Solve(new SolveOptions { Tolerance = 1e-4, Start = Start.From(first) }).Iterations, 0, 12);

        Solution<double> watched = solver.Solve(new SolveOptions
        {
            Tolerance = 0,
            MaxIterations = first.Iterations,
            MeasureEvery = 1,
            KeepBest = false,
            Threads = 1,
        });
        Assert.Equal(first.X.ToArray(), watched.X.ToArray());
    }

    [Fact]
    public void AMatrixWithoutASpectrumKeepsItsDiagonalMetric()
    {
        LinearOperator sensing = Matrix(Samples.Noise(200, Side * Side, seed: 2));
        Solver<double> solver = Picture().G(Fit(sensing, 1)).G(Tv).Interpret();
        Assert.Contains("does not pay on this data", solver.Explain());
        Assert.Equal(SolveStatus.Solved, solver.Solve(new SolveOptions { Tolerance = 1e-3 }).Status);
    }

    // Widths that are whole vectors let calls work on the engine's planes, and others need copies.
    [Theory]
    [InlineData(48)]
    [InlineData(37)]
    public void GeneratedLoopsAgreeWithTheInterpreter(int width)
    {
        Tensor<double> data = Tensor.Create([.. Samples.Noise(3 * 20, width, seed: 3)], [3, 20, width]);
        var options = new SolveOptions { Tolerance = 1e-4 };
        foreach (bool isBall in new[] { false, true })
        {
            Solution<double> interpreted = Channels(data, isBall).Interpret().Solve(options);
            Solution<double> generated = ChannelsSolver(data, isBall).Solve(options);
            Assert.Equal((SolveStatus.Solved, interpreted.Iterations), (generated.Status, generated.Iterations));
            Assert.Equal(interpreted.Bound, generated.Bound, 1e-9 * generated.Bound);
            Assert.InRange(Tensor.Distance<double>(interpreted.X, generated.X), 0, 1e-9);
            Assert.Equal(generated.X.ToArray(), ChannelsSolver(data, isBall).Solve(options with { Threads = 1 }).X.ToArray());
        }
    }

    [GenerateSolver]
    private static Problem Channels(Tensor<double> data, bool isBall)
    {
        Problem problem = Problem.Over(data.Lengths).G(Gradient2D >> L21);
        return isBall
            ? problem.F(L2Ball(9).Around(data))
            : problem.F(NonNegative).G(Convolution(Kernel, EdgeRule.Reflect) >> 20 * SquaredL2.Around(data));
    }

    private static Problem Picture() => Problem.Over(Side, Side);

    private static Term Fit(LinearOperator map, double weight = 300) => map >> weight * SquaredL2.Around(Seen(map));

    private static Tensor<double> Seen(LinearOperator map)
    {
        Tensor<double> image = map.Apply(Clean);
        return Tensor.Create(
            [.. image.Zip(Samples.Noise(1, (int)image.FlattenedLength, seed: 1, scale: 0.03), (value, noise) => value + noise)],
            image.Lengths);
    }
}
