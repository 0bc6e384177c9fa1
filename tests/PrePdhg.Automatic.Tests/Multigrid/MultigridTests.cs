using PrePdhg.Automatic.Tests.Reuse;

namespace PrePdhg.Automatic.Tests.Multigrid;

/// <summary>Solves under the multigrid metric, named or chosen.</summary>
public sealed class MultigridTests : IDisposable
{
    private const string Cycles = "relaxed PDHG with a multigrid metric";

    private static readonly SolveOptions Loose = new() { Tolerance = 1e-4 };

    private readonly string folder = Directory.CreateTempSubdirectory("prepdhg-").FullName;

    // The automatic method gives problems of this size to sweeps and factors.
    [Theory]
    [MemberData(nameof(Stencils.Names), MemberType = typeof(Stencils))]
    public void ItFindsTheOptimumOfOtherMethods(string name)
    {
        Solution<double> expected = Stencils.Named(name).Interpret().Solve(new SolveOptions { Tolerance = 1e-7 });
        Solution<double> actual = Stencils.Named(name).M1(Metric.Multigrid).Interpret().Solve(new SolveOptions { Tolerance = 1e-5 });

        Assert.Equal((SolveStatus.Solved, SolveStatus.Solved, Cycles), (expected.Status, actual.Status, SchemeOf(actual)));
        Assert.True(actual.IsProven);
        Assert.Equal(expected.Objective, actual.Objective, 1e-4 * expected.Objective);
        Assert.True(actual.Bound <= expected.Objective * (1 + 1e-7));
    }

    // Between two known sides the least variation is the step in each row, wherever it is taken.
    [Theory]
    [InlineData(40)]
    [InlineData(160)]
    public void AHoleOfAnyWidthTakesFewIterations(int columns)
    {
        Tensor<double> sides = Samples.Of(12, columns, (_, column) => column < 2 ? 0 : 1);
        Problem problem = Stencils.Inpaint(sides, Stencils.Gap(12, columns).Known).M1(Metric.Multigrid);
        Solution<double> solution = problem.Interpret().Solve(Loose);

        Assert.Equal(12, solution.Objective, 12e-3);
        Assert.InRange(solution.Iterations, 1, 100);
    }

    [Theory]
    [InlineData(5, 3)]
    [InlineData(70, 67)]
    public void GeneratedCyclesAgreeWithTheInterpreter(int rows, int columns)
    {
        var options = new SolveOptions { Tolerance = 0, MaxIterations = 9, KeepBest = false };
        (Tensor<double> picture, Tensor<double> volume) = (Stencils.Noise(1, rows, columns), Stencils.Noise(1, 20, rows / 2, columns / 2));
        Tensor<double> known = Stencils.Mask([.. volume.Lengths]);
        (Solver<double> Generated, Problem Declared)[] pairs =
        [
            (Stencils.NamedTgvSolver(picture, 1), Stencils.NamedTgv(picture, 1)),
            (Stencils.NamedVolumeSolver(volume, known), Stencils.NamedVolume(volume, known)),
        ];
        Assert.All(pairs, pair =>
        {
            double[] expected = [.. pair.Declared.Interpret().Solve(options).X];
            Assert.All(pair.Generated.Solve(options).X.Zip(expected), entry => Assert.Equal(entry.Second, entry.First, 1e-9));
        });
    }

    [Fact]
    public void ThreadsChangeNoBit()
    {
        (Tensor<double> picture, Tensor<double> volume) = (Stencils.Noise(1, 2, 150, 131), Stencils.Noise(1, 50, 30, 41));
        var options = new SolveOptions { Tolerance = 0, MaxIterations = 14, Threads = 1 };
        Solver<double>[] solvers = [Stencils.NamedTgvSolver(picture, 1), Stencils.NamedVolumeSolver(volume, Stencils.Mask(50, 30, 41))];
        Assert.All(solvers, solver => SameBits.Assert(solver.Solve(options), solver.Solve(options with { Threads = 3 })));
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1)]
    public void SinglePrecisionReachesTheSameAnswerInAnyUnits(double unit)
    {
        Tensor<double> picture = Tensor.Multiply<double>(Samples.Picture(60), unit);
        Solution<float> single = Stencils.NamedTgvSolverSingle(picture, unit).Solve();
        Solution<double> exact = Stencils.NamedTgvSolver(picture, unit).Solve(new SolveOptions { Tolerance = 1e-5 });

        Assert.Equal(SolveStatus.Solved, single.Status);
        Assert.Equal(exact.Objective, single.Objective, 1e-3 * exact.Objective);
    }

    [Fact]
    public void SlowSweepsGiveWayAndTheNextSolveStartsWithCycles()
    {
        Solver<double> solver = SlowPlate();
        Solution<double> solution = solver.Solve(Loose);

        Assert.Equal((SolveStatus.Solved, true, Cycles), (solution.Status, solution.IsProven, SchemeOf(solution)));
        Assert.InRange(solution.Iterations, 40, 600);
        Assert.Empty(solution.Warnings);
        Assert.Equal(Cycles, SchemeOf(solver.Solve(new SolveOptions { Start = Start.From(solution), MaxIterations = 1 })));
    }

    // A small weight makes wide plateaus, and an early course that looks hopeless.
    [Theory]
    [InlineData(1)]
    [InlineData(0.1)]
    public void SweepsStayWhereTheyWin(double weight)
    {
        Solution<double> solution = Works.ImpulsesSolver(Works.Picture(1, 300, 300), weight).Solve();
        Solution<double> early = Works.ImpulsesSolver(Works.Picture(1, 300, 300), weight).Solve(new SolveOptions { MaxIterations = 400 });
        Assert.Equal((SolveStatus.Solved, "iPrePDHG", "iPrePDHG"), (solution.Status, SchemeOf(early), SchemeOf(solution)));
    }

    [Fact]
    public void ACheckpointBeforeOrAfterTheChangeKeepsEveryBit()
    {
        string path = Path.Join(folder, "state.npz");
        Solution<double> unbroken = SlowPlate().Solve(Loose);
        SolveOptions resuming = Loose with { Checkpoint = path, Start = Start.FromCheckpoint(path) };
        SlowPlate().Solve(Loose with { Checkpoint = path, MaxIterations = 50 });
        foreach (int before in new[] { 30, 9, 1 }) SlowPlate().Solve(resuming with { MaxIterations = unbroken.Iterations - before });

        SameBits.Assert(unbroken, SlowPlate().Solve(resuming));
    }

    [Fact]
    public void NewWeightsReachAllLevels()
    {
        Tensor<double> volume = Stencils.Noise(1, 9, 10, 11);
        Solver<double> solver = Stencils.NamedVolumeSolver(volume, Stencils.Mask(9, 10, 11));
        solver.Solve(Loose);
        Stencils.UpdateNamedVolumeSolver(solver, volume, Stencils.Noise(2, 9, 10, 11));

        SameBits.Assert(Stencils.NamedVolumeSolver(volume, Stencils.Noise(2, 9, 10, 11)).Solve(Loose), solver.Solve(Loose));
    }

    [Fact]
    public void ItStandsAloneAsM1OfTheAutomaticMethod()
    {
        Problem fit = Problem.Over(4, 4).F(SquaredL2);
        string Refusal(Problem problem) => Assert.Throws<ArgumentException>(() => problem.Interpret()).Message;

        Assert.Contains(".M1(Metric.Multigrid)", Refusal(fit.G(Gradient2D >> L1, Metric.Multigrid)), StringComparison.Ordinal);
        Assert.Contains("stands alone", Refusal(fit.G(Gradient2D >> L1).M1(2 * Metric.Multigrid)), StringComparison.Ordinal);
        Assert.Contains("M2", Refusal(fit.G(Gradient2D >> L1, Metric.Scalar).M1(Metric.Multigrid)), StringComparison.Ordinal);
        Assert.Contains("Method.Auto", Refusal(fit.G(Gradient2D >> L1).M1(Metric.Multigrid).By(Method.Pdhg())), StringComparison.Ordinal);
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);

    private static Solver<double> SlowPlate()
    {
        (Tensor<double> heights, Tensor<double> known) = Stencils.Gap(100, 200);
        return Stencils.PlateSolver(heights, known);
    }

    private static string SchemeOf(Solution<double> solution) => Start.From(solution).Steps.Scheme;
}
