using PrePdhg.Sharing;

namespace PrePdhg.Mpi.Tests;

public sealed class SlabTests : IDisposable
{
    private static readonly SolveOptions Fixed = new() { Tolerance = 0, MaxIterations = 70, Threads = 1 };

    private readonly string folder = Directory.CreateTempSubdirectory("prepdhg-").FullName;

    public static TheoryData<string> Certified => [.. Case.Certified.Keys];

    public static TheoryData<string> Audited => [.. Case.Audited.Keys];

    public static TheoryData<string> Transformed => [.. Case.Transformed.Keys];

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Theory]
    [MemberData(nameof(Certified))]
    public void SlabsEndWithTheBitsAndTheCertificateOfOneProcess(string name)
    {
        var options = new SolveOptions { Tolerance = 1e-5 };
        Solution<double> whole = Case.Named(name).Whole().Solve(options);

        Assert.Equal((SolveStatus.Solved, StoppingRule.CertifiedGap), (whole.Status, whole.Rule));
        foreach (int ranks in new[] { 2, 5 }) AssertSame(whole, Case.Named(name), ranks, options);
    }

    [Theory]
    [MemberData(nameof(Audited))]
    public void SlabsEndWithTheBitsAndTheAuditOfOneProcess(string name)
    {
        var options = new SolveOptions { Tolerance = 1e-4 };
        Solution<double> whole = Case.Named(name).Whole().Solve(options);
        Assert.Equal(SolveStatus.Solved, whole.Status);
        foreach (int ranks in new[] { 2, 5 }) AssertSame(whole, Case.Named(name), ranks, options);
    }

    [Theory]
    [MemberData(nameof(Transformed))]
    public void UnderOtherMetricsSlabsAgreeAndCertifyTheOptimum(string name)
    {
        Case problem = Case.Named(name);
        Solution<double> best = problem.Whole().Solve(new SolveOptions { Tolerance = 1e-6 });
        Solution<double> one = Solve(problem, 1, new SolveOptions { Tolerance = 1e-4 })[0];

        Assert.Equal(SolveStatus.Solved, one.Status);
        Assert.Equal(1, one.Objective / best.Objective, 1e-4);
        Assert.InRange(one.Bound / best.Objective, 1 - 1e-3, 1 + 1e-6);

        // A projector orders its sums by the thickness of its stack.
        if (name != "CT") AssertSame(Solve(problem, 1, Fixed)[0], problem, 3, Fixed);
    }

    [Theory]
    [InlineData("CT")]
    [InlineData("ball")]
    public void SlabsRepairTheirDualsToABound(string name)
    {
        Case problem = Case.Named(name);
        var options = new SolveOptions { Tolerance = 1e-4 };
        Solution<double> one = Solve(problem, 1, options)[0];

        Assert.InRange(one.Bound / problem.Whole().Solve(new SolveOptions { Tolerance = 1e-8 }).Objective, 1 - 1e-3, 1 + 1e-8);
        Assert.All(Solve(problem, 5, options), part => Assert.Equal(1, part.Bound / one.Bound, 1e-9));
    }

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
        var options = new SolveOptions { Tolerance = 0, Watch = view => source.CancelAfter(view.Progress.Iteration > 0 ? 0 : Timeout.Infinite) };
        Solution<double>[] all = ThreadPeers.Run(3, peers => Distribute(Case.Named("picture"), peers).Solve(options, peers.Rank == 2 ? source.Token : default));

        Assert.Equal((SolveStatus.Cancelled, all[0].Iterations), Assert.Single(all.Select(each => (each.Status, each.Iterations)).Distinct()));
    }

    private static Solver<double> Distribute(Case problem, Peers peers) =>
        new Split(peers, problem.Axis + problem.LeadingAxes).Create(() => problem.Of(problem.SlabOf(peers.Rank, peers.Count)));

    private static Solution<double>[] Solve(Case problem, int ranks, SolveOptions options) => ThreadPeers.Run(ranks, peers => Distribute(problem, peers).Solve(options));

    private static void AssertSame(Solution<double> whole, Case problem, int ranks, SolveOptions options)
    {
        foreach ((int rank, Solution<double> part) in Solve(problem, ranks, options).Index()) Bits.AssertPartOf(whole, part, problem, problem.SlabOf(rank, ranks));
    }
}
