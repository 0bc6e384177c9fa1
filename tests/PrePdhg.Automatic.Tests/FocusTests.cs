namespace PrePdhg.Automatic.Tests;

/// <summary>Grids that are faintly noisy, but for one rough patch that holds nearly all of the gap.</summary>
public sealed partial class FocusTests
{
    private const double Faint = 1e-12;

    public static TheoryData<string> Names => ["cut", "isotropic", "slices", "volume", "TGV", "wide", "signal"];

    [Theory]
    [MemberData(nameof(Names))]
    public void BothEnginesWorkOnTheSameTiles(string name)
    {
        (Solver<double> generated, Problem problem, Tensor<double> data) = Create(name);
        var options = new SolveOptions { Tolerance = 0, MaxIterations = 90, KeepBest = false };
        Solution<double> ours = generated.Solve(options);
        Solution<double> reference = problem.Interpret().Solve(options);

        Assert.Equal(SolverEngine.Generated, ours.Engine);
        Assert.InRange(Distance(ours.X, reference.X), 0, 1e-8);
        Assert.InRange(Distance(ours.Duals[0], reference.Duals[0]), 0, 1e-6);

        // Any iteration there would have moved it.
        if (name != "cut") Assert.Equal(data.Last(), ours.X.Last());
        Assert.Equal(0, ours.Duals[0].ElementAt((int)data.FlattenedLength - 3 - (int)(data.Rank > 1 ? 2 * data.Lengths[^1] : 0)));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void NeitherThreadsNorMeasurementsChangeABit(string name)
    {
        Solver<double> solver = Create(name).Generated;
        var options = new SolveOptions { Tolerance = 0, MaxIterations = 150, KeepBest = false, Threads = 1 };
        double[] expected = [.. solver.Solve(options).X];

        Assert.Equal(expected, solver.Solve(options with { Threads = 2 }).X.ToArray());
        Assert.Equal(expected, solver.Solve(options with { Threads = 5, TimeLimit = TimeSpan.FromHours(1) }).X.ToArray());
        Assert.Equal(expected, solver.Solve(options with { Threads = 2, MeasureEvery = 7 }).X.ToArray());
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(0.15)]
    public void TheCertificateCoversTheWholeGrid(double lambda)
    {
        Tensor<double> data = Patch(150, 301);
        Solution<double> solution = Declarations.DenoiseSolver(data, lambda).Solve();
        Solution<double> whole = WholeSolver(data, lambda).Solve(new SolveOptions { Tolerance = 1e-7 });

        Assert.Equal((SolveStatus.Solved, StoppingRule.CertifiedGap), (solution.Status, solution.Rule));
        Assert.Equal(SolveStatus.Solved, whole.Status);
        Assert.Equal(Samples.TvL1(solution.X, data, lambda), solution.Objective, 1e-10 * solution.Objective);
        Assert.InRange(whole.Objective, solution.Bound, solution.Objective * (1 + 1e-7));
    }

    // All of the gap lies around the spike, and all of the grid must rise to take up its mass.
    [Fact]
    public void TilesWithoutAGapAreCalledBackWhenTheyMustMove()
    {
        const int Side = 200;
        Tensor<double> spike = Samples.Of(Side, Side, (i, j) => i == 20 && j == 30 ? 1000 : 0);
        Solution<double> solution = Declarations.DenoiseSolver(spike, 1e-3, squared: true).Solve();

        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.Equal(0.5e-3 * 1e6 * (1 - (1.0 / (Side * Side))), solution.Objective, 1e-6 * solution.Objective);
    }

    [Fact]
    public void ASolveThatStopsShortReturnsTheBestPointOfAllTiles()
    {
        Tensor<double> data = Patch(150, 301);
        double least = double.PositiveInfinity;
        var listener = new Listener(progress => least = Math.Min(least, progress.Objective));
        Solution<double> solution = Declarations.DenoiseSolver(data, 0.3)
            .Solve(new SolveOptions { Tolerance = 0, MaxIterations = 63, MeasureEvery = 3, Progress = listener });

        Assert.Equal(least, solution.Objective);
        Assert.Equal(least, Samples.TvL1(solution.X, data, 0.3), 1e-10 * least);
    }

    // Its steps are steered from a sample, which must find the patch, and its marks are given back after each solve.
    [Fact]
    public void AVeryLargeGridIsSteeredAsWellAsItsRoughCorner()
    {
        Tensor<double> large = Patch(2900, 2900);
        Tensor<double> corner = Samples.Of(150, 301, (i, j) => large[i, j]);
        Solution<double> expected = Declarations.DenoiseSolver(corner, 1).Solve();
        Solver<double> solver = Declarations.DenoiseSolver(large, 1);
        Solution<double> solution = solver.Solve();

        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.Equal(expected.Objective, solution.Objective, 2e-6 * expected.Objective);
        Assert.InRange(solution.Iterations, 1, 2 * expected.Iterations);
        Assert.Equal(solution.Objective, solver.Solve().Objective);
    }

    [Fact]
    public void SinglePrecisionFindsTheSameOptimum()
    {
        Tensor<double> data = Patch(150, 301);
        Solution<float> single = Declarations.DenoiseSingle(data, 1).Solve();
        double optimum = Declarations.DenoiseSolver(data, 1).Solve().Objective;

        Assert.Equal(SolveStatus.Solved, single.Status);
        Assert.Equal(optimum, single.Objective, 1e-4 * optimum);
    }

    private static (Solver<double> Generated, Problem Problem, Tensor<double> Data) Create(string name)
    {
        Tensor<double> data = name switch
        {
            "slices" => Patch(3, 61, 150),
            "volume" => Patch(21, 197, 37),
            "signal" => Patch(40_001),
            _ => Patch(131, 267),
        };
        Tensor<double> edges = name == "cut" ? Tensor.Abs<double>(Patch(2, 131, 267)) : null;
        return name switch
        {
            "cut" => (Declarations.CutSolver(data, edges), Declarations.Cut(data, edges), data),
            "isotropic" => (Declarations.DenoiseSolver(data, 3, true, true), Declarations.Denoise(data, 3, true, true), data),
            "slices" => (Declarations.DenoiseSolver(data, 0.5), Declarations.Denoise(data, 0.5), data),
            "volume" => (VolumeSolver(data), Volume(data), data),
            "TGV" => (TgvSolver(data), Tgv(data), data),
            "wide" => (WideSolver(data), Wide(data), data),
            _ => (SignalSolver(data), Signal(data), data),
        };
    }

    // The patch lies at the grid's first corner, so that it also meets the edges.
    private static Tensor<double> Patch(params nint[] lengths)
    {
        var random = new Random(7);
        var values = new double[lengths.Aggregate((a, b) => a * b)];
        for (int index = 0; index < values.Length; index++)
        {
            nint column = index % lengths[^1];
            nint row = lengths.Length > 1 ? index / lengths[^1] % lengths[^2] : 0;
            bool isRough = lengths.Length == 1 ? column < 3000 : row < 19 && column < 45;
            values[index] = (isRough ? 1 : Faint) * (random.NextDouble() - 0.5);
        }

        return Tensor.Create(values, lengths);
    }

    private static double Distance(Tensor<double> a, Tensor<double> b) => a.Zip(b, (left, right) => Math.Abs(left - right)).Max();

    [GenerateSolver]
    private static Problem Whole(Tensor<double> b, double lambda) =>
        Problem.Over(b.Lengths).F(lambda * L1.Around(b)).G(Gradient2D >> L1).By(Method.IPrePdhg(0.03, 2));

    [GenerateSolver]
    private static Problem Volume(Tensor<double> b) => Problem.Over(b.Lengths).F(L1.Around(b)).G(Gradient3D >> L1);

    [GenerateSolver]
    private static Problem Signal(Tensor<double> b) => Problem.Over(b.Lengths).F(SquaredL2.Around(b)).G(Gradient1D >> Gradient1D >> L1);

    // Its stencil has too many taps to be swept.
    [GenerateSolver]
    private static Problem Wide(Tensor<double> b) => Problem.Over(b.Lengths).F(L1.Around(b)).G(Laplacian2D >> Laplacian2D >> 0.1 * L1);

    [GenerateSolver]
    private static Problem Tgv(Tensor<double> b)
    {
        Variable u = Variable.Over(b.Lengths), slope = Variable.Over(2, b.Lengths[0], b.Lengths[1]);
        return Problem.Over(u, slope)
            .F(u >> SquaredL2.Around(b))
            .G((u >> Gradient2D) - slope >> 0.1 * L21)
            .G(slope >> SymmetrizedGradient2D >> 0.2 * L21);
    }
}
