using System.Text.RegularExpressions;

namespace PrePdhg.Automatic.Tests.Reuse;

/// <summary>A solve that is stopped and resumed by another solver ends as one that was not.</summary>
public sealed class CheckpointTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("prepdhg-").FullName;

    private string Saved => Path.Join(folder, "state.npz");

    private SolveOptions Saving => SameBits.Usual with { Checkpoint = Saved };

    private SolveOptions Resuming => Saving with { Start = Start.FromCheckpoint(Saved) };

    // Some limits fall on a measurement or a restart, and others between two.
    [Theory]
    [MemberData(nameof(Works.Names), MemberType = typeof(Works))]
    public void LimitsAnywhereChangeNoBit(string name)
    {
        Works.Create(name, 1).Solve(Saving with { MaxIterations = 0 });
        foreach (int limit in new[] { 1, 6, 20, 33, 64, 107, 250 }) Works.Create(name, 1).Solve(Resuming with { MaxIterations = limit });

        Solution<double> unbroken = Works.Create(name, 1).Solve(SameBits.Usual);
        SameBits.Assert(unbroken, Works.Create(name, 1).Solve(Resuming));

        // A solve that began again would end with the same bits too, but not after one measurement.
        var heard = new List<int>();
        SameBits.Assert(unbroken, Works.Create(name, 1).Solve(Resuming with { Progress = new Listener(now => heard.Add(now.Iteration)) }));
        Assert.Equal([unbroken.Iterations], heard);
        Assert.Equal([Saved], Directory.GetFiles(folder));
    }

    [Theory]
    [InlineData("impulses")]
    [InlineData("second order")]
    [InlineData("blur")]
    public void ACancelledSolveGoesOnWhereItWas(string name)
    {
        using var cancellation = new CancellationTokenSource();
        void CancelLate(SolveView view)
        {
            if (view.Progress.Iteration > 20) cancellation.Cancel();
        }

        Solution<double> stopped = Works.Create(name, 1).Solve(Saving with { Watch = CancelLate }, cancellation.Token);
        int first = int.MaxValue;
        Solution<double> resumed = Works.Create(name, 1)
            .Solve(Resuming with { Threads = 1, Watch = view => first = Math.Min(first, view.Progress.Iteration) });

        Assert.Equal(SolveStatus.Cancelled, stopped.Status);
        Assert.InRange(first, stopped.Iterations, resumed.Iterations);
        SameBits.Assert(Works.Create(name, 1).Solve(SameBits.Usual), resumed);
    }

    [Fact]
    public void ACrashLeavesTheLastCheckpointWithItsStartAndMeans()
    {
        Solver<float> Create() => Works.ImpulsesSolverSingle(Works.Picture(1, 160, 200), 0.3);
        var options = new SolveOptions { Start = Start.At(0.5), Average = true };
        void Crash(SolveView view) => _ = view.Progress.Iteration > 60 ? throw new TimeoutException() : 0;
        Assert.Throws<TimeoutException>(() =>
            Create().Solve(options with { Checkpoint = Saved, CheckpointEvery = TimeSpan.Zero, Watch = Crash }));

        (Solution<float> unbroken, Solution<float> resumed) = (Create().Solve(options), Create().Solve(options with
        {
            Start = Start.FromCheckpoint(Saved),
        }));
        SameBits.Assert(unbroken, resumed);
        Assert.Equal(unbroken.AverageVariables[0], resumed.AverageVariables[0]);
    }

    [Fact]
    public void AnotherProblemIsRefusedByName()
    {
        Works.Create("impulses", 1).Solve(Saving with { MaxIterations = 30 });
        void AssertRefused(Solver<double> solver, string cause) =>
            Assert.Matches(
                $"{Regex.Escape(Saved)} is of another problem: .*{cause}",
                Assert.Throws<ArgumentException>(() => solver.Solve(Resuming)).Message);

        AssertRefused(Works.Create("squares", 1), "other functions");
        AssertRefused(Works.ImpulsesSolver(Works.Picture(1, 200, 160), 0.7), "shape");
        AssertRefused(Works.ImpulsesSolver(Works.Picture(2, 160, 200), 0.7), "other data");
        AssertRefused(Works.ImpulsesSolver(Works.Picture(1, 160, 200), 0.8), "other data");
    }

    [Fact]
    public void DamageIsRefusedByNameOrChangesNothing()
    {
        Solver<double> solver = Works.Impulses(Works.Picture(1, 4, 5), 1).Interpret();
        solver.Solve(Saving with { MaxIterations = 10 });
        (byte[] whole, Solution<double> unbroken, var random) = (File.ReadAllBytes(Saved), solver.Solve(SameBits.Usual), new Random(1));
        for (int trial = 0; trial < 400; trial++)
        {
            byte[] damaged = trial % 8 == 0 ? whole[..random.Next(1, whole.Length)] : [.. whole];
            damaged[random.Next(damaged.Length)] ^= (byte)random.Next(1, 256);
            File.Delete(Saved);
            File.WriteAllBytes(Saved, damaged);
            try
            {
                SameBits.Assert(unbroken, solver.Solve(Resuming with { Checkpoint = null }));
            }
            catch (InvalidDataException error)
            {
                Assert.Contains($"{Saved} is damaged", error.Message, StringComparison.Ordinal);
            }
        }
    }

    [Fact]
    public void APlaceThatCannotBeWrittenIsRefusedBeforeTheSolve() => Assert.Contains(
        "cannot be written",
        Assert.Throws<ArgumentException>(
            () => Works.Create("cut", 1).Solve(new() { Checkpoint = Path.Join(folder, "missing", "a.npz") })).Message,
        StringComparison.Ordinal);

    // The file has a solved cut. This is another plan, which must start at that solution.
    [Fact]
    public void AFileOfVersion1StillOpens()
    {
        double[] unary = [-3, 2, -3, 2, 0.5, -1], edges = [1, 2, 0.5, 1, 0, 0, 1, 0, 0.25, 0, 2, 0];
        Problem cut = Problem.Over(3, 2).F(Linear(unary) + Box(0, 1)).G(Gradient2D >> Weights(edges) >> L1);
        Start stored = Start.FromCheckpoint(Path.Join(AppContext.BaseDirectory, "Reuse", "version1.npz"));
        Solution<double> s = cut.By(Method.DiagonalPdhg).Interpret().Solve(new() { Start = stored });

        Assert.Equal((SolveStatus.Solved, 0), (s.Status, s.Iterations));
        Assert.Equal(cut.Interpret().Solve().Objective, s.Objective, 1e-5);
        Assert.Contains("variables and duals alone", Assert.Single(s.Warnings), StringComparison.Ordinal);
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);
}
