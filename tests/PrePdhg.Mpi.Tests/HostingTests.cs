using PrePdhg.Automatic.Tests.Interruptions;
using static PrePdhg.Mpi.Tests.Ranks;

namespace PrePdhg.Mpi.Tests;

/// <summary>Starts, checkpoints, cancellation and new data, on slabs.</summary>
public sealed class HostingTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("prepdhg-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Theory]
    [InlineData("TV-L1 volume", 3, 2)]
    [InlineData("colour", 2, 5)]
    [InlineData("ball", 2, 3)]
    public void AnotherNumberOfRanksResumesToTheSameBits(string name, int before, int after)
    {
        Case problem = Case.Named(name);
        string path = Path.Join(folder, "state.npz");
        Solve(problem, before, Fixed with { MaxIterations = 33, Checkpoint = path });

        SolveOptions resumed = Fixed with { Start = Start.FromCheckpoint(path) };
        Solution<double> unbroken = Solve(problem, 1, Fixed)[0];
        AssertSame(unbroken, problem, after, resumed);

        // One process goes on exactly if it runs the same schemes, and otherwise from the variables and duals.
        Solution<double> alone = problem.Whole().Solve(resumed);
        Assert.Equal(Case.Certified.ContainsKey(name), alone.Objective == unbroken.Objective);
    }

    [Fact]
    public void SlabsGoOnFromACheckpointOfCyclesAndSayWhatTheyLack()
    {
        Tensor<double> Known(Tensor<double> data) => Tensor.Create([.. data.Select(value => value > 0.897 ? 1.0 : 0)], data.Lengths);
        var problem = new Case([150, 140], 0, data => Declarations.PlateSolver(data(0), Known(data(1))));
        string path = Path.Join(folder, "state.npz");
        Solution<double> whole = problem.Whole().Solve(Fixed with { MaxIterations = 400, Checkpoint = path });
        Solution<double> resumed = Solve(problem, 2, Fixed with { MaxIterations = 5, Start = Start.FromCheckpoint(path) })[0];
        Solution<double> afresh = Solve(problem, 2, Fixed with { MaxIterations = 400 })[0];

        Assert.Equal(whole.Objective, resumed.Objective, 1e-3 * whole.Objective);
        Assert.Contains(resumed.Warnings, warning => warning.Contains("variables and duals alone", StringComparison.Ordinal));
        Assert.Contains(afresh.Warnings, warning => warning.Contains("multigrid metric, which slabs lack", StringComparison.Ordinal));
    }

    [Fact]
    public void AStartIsGivenInSlabsAndSurvivesACheckpoint()
    {
        Case problem = Case.Named("two volumes");
        string path = Path.Join(folder, "state.npz");
        Solution<double> whole = problem.Whole().Solve(Fixed with { Start = Start.From(problem.Whole().Solve(Fixed)) });

        ThreadPeers.Run(3, peers =>
        {
            Solver<double> solver = Distribute(problem, peers);
            return solver.Solve(Fixed with { Start = Start.From(solver.Solve(Fixed)), MaxIterations = 5, Checkpoint = path });
        });
        AssertSame(whole, problem, 2, Fixed with { Start = Start.FromCheckpoint(path) });
    }

    [Fact]
    public void OneRankCancelsAll()
    {
        using var source = new CancellationTokenSource();
        var options = new SolveOptions
        {
            Tolerance = 0,
            Watch = view => source.CancelAfter(view.Progress.Iteration > 0 ? 0 : Timeout.Infinite),
        };
        Solution<double>[] all = ThreadPeers.Run(3, peers =>
            Distribute(Case.Named("picture"), peers).Solve(options, peers.Rank == 2 ? source.Token : default));

        Assert.Equal(
            (SolveStatus.Cancelled, all[0].Iterations), Assert.Single(all.Select(each => (each.Status, each.Iterations)).Distinct()));
    }

    // A start that is solved already is audited at once, so a stop before the first iteration falls in that audit.
    [Fact]
    public void OneRankStopsASharedAuditAtAnyPoll()
    {
        Case problem = Case.Named("TGV");
        var options = new SolveOptions { Tolerance = 1e-4, Threads = 1 };
        Solution<double> whole = problem.Whole().Solve(options);
        (Solution<double> Solution, int Cuts)[] ends = ThreadPeers.Run(2, peers =>
        {
            Solver<double> solver = Distribute(problem, peers);
            SolveOptions warm = options with { Start = Start.From(solver.Solve(options)) };
            int cuts = 0;
            for (int poll = 1; poll <= 30; poll++)
            {
                Solution<double> stopped = solver.Solve(peers.Rank == 1 ? PollClock.Limit(warm, poll) : warm);
                Assert.Equal(whole.Objective, stopped.Objective, 1e-3 * whole.Objective);
                if (stopped is { Status: SolveStatus.TimeLimit, Iterations: 0 }) cuts++;
            }

            return (solver.Solve(options), cuts);
        });

        Assert.InRange(Assert.Single(ends.Select(end => end.Cuts).Distinct()), 3, 30);
        foreach ((int rank, (Solution<double> part, _)) in ends.Index()) Bits.AssertPartOf(whole, part, problem, problem.SlabOf(rank, 2));
    }

    [Fact]
    public void AnAuditedSolveResumesToTheSameEnd()
    {
        Case problem = Case.Named("TGV");
        string path = Path.Join(folder, "state.npz");
        var options = new SolveOptions { Tolerance = 1e-4 };
        Solution<double> unbroken = problem.Whole().Solve(options);

        Solve(problem, 2, options with { MaxIterations = unbroken.Iterations - 1, Checkpoint = path });
        AssertSame(unbroken, problem, 3, options with { Start = Start.FromCheckpoint(path) });
    }

    [Fact]
    public void ATimeLimitOnOneRankEndsAnAuditedSolveOnAll()
    {
        var options = new SolveOptions { Tolerance = 1e-14, TimeLimit = TimeSpan.FromMilliseconds(50) };
        Solution<double>[] all = ThreadPeers.Run(3, peers =>
            Distribute(Case.Named("TGV"), peers).Solve(peers.Rank == 1 ? options : options with { TimeLimit = null }));

        Assert.Equal(SolveStatus.TimeLimit, all[0].Status);
        Assert.Single(all.Select(each => (each.Status, each.Iterations, each.Objective)).Distinct());
    }

    [Fact]
    public void NewDataIsSolvedIntoARanksOwnTensor()
    {
        Case problem = Case.Named("slope limits");
        var options = new SolveOptions { Tolerance = 1e-4 };
        Solution<double> whole = Declarations.SlopeLimitsSolver(problem.DataOf(new Slab(0, problem.Slices), seed: 1), 0.3).Solve(options);

        ThreadPeers.Run(3, peers =>
        {
            Slab slab = problem.SlabOf(peers.Rank, peers.Count);
            Solver<double> solver = Distribute(problem, peers);
            solver.Solve(options);
            Declarations.UpdateSlopeLimitsSolver(solver, problem.DataOf(slab, seed: 1), 0.3);

            Tensor<double> target = problem.DataOf(slab, seed: 0);
            Bits.AssertPartOf(whole, solver.SolveInto([target], options), problem, slab);
            Assert.Equal(problem.PartOf(whole.X, slab), target.AsEnumerable());
            return true;
        });
    }
}
