using Xunit.Abstractions;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Hosting.Workloads;

namespace PrePdhg.Tests.Hosting;

public sealed class CancellationTests(ITestOutputHelper output)
{
    /// <summary>An iteration takes two products, and so does each of the two measurements that give the evidence.</summary>
    private const int MostLateProducts = 6;

    // The small problem is written out by probing, and the large one repaired by conjugate gradients.
    [Theory]
    [InlineData(60)]
    [InlineData(700)]
    public void ASolveStopsSoonWhereverItIsCancelled(int size)
    {
        var whole = new CountedOperator(size);
        Solver<double> uncancelled = Fit(whole, size).Interpret();
        int setUp = whole.Products;
        Solution<double> expected = uncancelled.Solve(new SolveOptions { Tolerance = 1e-4 });
        int products = whole.Products - setUp;
        Assert.Equal(SolveStatus.Solved, expected.Status);

        int latest = 0;
        for (int at = 1; at < products - 20; at += (products / 12) | 1)
        {
            var map = new CountedOperator(size);
            Solver<double> solver = Fit(map, size).Interpret();
            using var source = new CancellationTokenSource();
            map.After(at, source.Cancel);
            Solution<double> cancelled = solver.Solve(new SolveOptions { Tolerance = 1e-4 }, source.Token);
            latest = Math.Max(latest, map.Late);
            map.Resume();

            Assert.Equal(SolveStatus.Cancelled, cancelled.Status);
            Assert.Equal(ObjectiveOf(cancelled, size), cancelled.Objective, 1e-9);
            AssertSame(expected, solver.Solve(new SolveOptions { Tolerance = 1e-4 }));
        }

        output.WriteLine($"at most {latest} products after the cancellation, in a solve of {products}");
        Assert.InRange(latest, 0, MostLateProducts);
    }

    [Fact]
    public void ATimeLimitIsSeenAfterTheIterationInWhichItPasses()
    {
        var map = new CountedOperator(700);
        Solver<double> solver = Fit(map, 700).Interpret();
        solver.Solve(Steps(30));
        var limit = TimeSpan.FromSeconds(1);
        map.After(9, () => Thread.Sleep(limit));

        Assert.Equal(SolveStatus.TimeLimit, solver.Solve(Steps(1000) with { TimeLimit = limit }).Status);
        Assert.True(map.Late <= MostLateProducts, $"{map.Late} products");
    }

    [Fact]
    public void WatchingForAStopChangesNoBits()
    {
        using var source = new CancellationTokenSource();
        var map = new CountedOperator(700);

        // The picture is large enough for its pipeline to be cut between measurements.
        Solver<double>[] solvers = [DenoiseSolver(2048, Noise(2048 * 2048)), Fit(map, 700).Interpret(), TgvSolver(40, Noise(1600))];
        SolveOptions options = Steps(45, threads: 2);
        foreach (Solver<double> solver in solvers) AssertSame(solver.Solve(options), solver.Solve(options, source.Token));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(20)]
    public void SetUpStopsAtTheNextProduct(int at)
    {
        using var source = new CancellationTokenSource();
        var map = new CountedOperator(700);
        map.After(at, source.Cancel);

        var error = Assert.Throws<OperationCanceledException>(() => Solver<double>.Create(Fit(map, 700).Interpret, source.Token));
        Assert.Equal(source.Token, error.CancellationToken);
        Assert.InRange(map.Late, 0, 1);
    }

    [Fact]
    public void AnOperatorIsProbedForItsFactorInSetUpWhereThatCanBeCancelled()
    {
        const int Size = 600;
        var map = new CountedOperator(Size);
        Problem problem = Problem.Over(Size).F(LeastSquares(MatrixFree(map), Noise(Size))).G(Gradient1D >> L1);
        using var source = new CancellationTokenSource();
        map.After(Size / 2, source.Cancel);

        Assert.Throws<OperationCanceledException>(() => Solver<double>.Create(problem.Interpret, source.Token));
        Assert.Equal(0, map.Late);
    }

    [Fact]
    public void ProjectorsAndDataLoadingStopInsideCreateOnly()
    {
        SparseMatrix projector = Projector(32, 10);
        using var source = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() => Solver<double>.Create(() =>
        {
            Solver<double> solver = DenoiseSolver(8, Noise(64));
            source.Cancel();
            Assert.Throws<OperationCanceledException>(() => Projector(32, 10).EntryCount);
            Assert.Throws<OperationCanceledException>(() => TomographySolver(32, projector, Noise(320)));
            Assert.Equal(SolveStatus.Solved, solver.Solve().Status);
            return solver;
        }, source.Token));

        Assert.Equal(projector.EntryCount, Projector(32, 10).EntryCount);
    }

    private static Problem Fit(CountedOperator map, int size) =>
        Problem.Over(size).G(MatrixFree(map) >> SquaredL2.Around(Noise(size))).G(Gradient1D >> 0.1 * L1);

    private static double ObjectiveOf(Solution<double> solution, int size)
    {
        double[] x = [.. solution.X];
        var image = new double[size];
        new CountedOperator(size).Apply(x, image);
        return image.Zip(Noise(size), (y, b) => (y - b) * (y - b) / 2).Sum() + x.Zip(x.Skip(1), (a, b) => 0.1 * Math.Abs(b - a)).Sum();
    }
}
