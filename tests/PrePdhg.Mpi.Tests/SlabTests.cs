using PrePdhg.Distributed;
using PrePdhg.Models;
using PrePdhg.Solving;
using static PrePdhg.Mpi.Tests.Ranks;

namespace PrePdhg.Mpi.Tests;

public sealed class SlabTests
{
    public static TheoryData<string> Certified => [.. Case.Certified.Keys];

    public static TheoryData<string> Audited => [.. Case.Audited.Keys];

    public static TheoryData<string> Transformed => [.. Case.Transformed.Keys];

    [Theory]
    [MemberData(nameof(Certified))]
    public void SlabsEndWithTheBitsAndTheCertificateOfOneProcess(string name)
    {
        var options = new SolveOptions { Tolerance = 1e-4, Threads = 1 };
        Solution<double> whole = Case.Named(name).Whole().Solve(options);

        Assert.Equal((SolveStatus.Solved, StoppingRule.CertifiedGap), (whole.Status, whole.Rule));
        foreach (int ranks in new[] { 2, 5 }) AssertSame(whole, Case.Named(name), ranks, options);
    }

    [Fact]
    public void LoopsThatAreCompiledAtRunTimeAreSharedWithTheSameBits()
    {
        var generated = new Case([61, 43], 0, data => Problems.DenoiseSolver(data(0), 1.1));
        Case compiled = generated with { Create = data => Problems.Denoise(data(0), 1.1).Compile() };
        AssertSame(generated.Whole().Solve(Fixed), compiled, ranks: 3, Fixed);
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

        // A projector orders its sums by the thickness of its stack, and a transform takes lines in pairs.
        if (name is not ("CT" or "transport in each slice")) AssertSame(Solve(problem, 1, Fixed)[0], problem, 3, Fixed);
    }

    [Theory]
    [InlineData("transport")]
    [InlineData("transport in volumes")]
    [InlineData("transport in each slice")]
    public void SlabsProjectOnADivergenceAsOneProcessDoes(string name)
    {
        Case problem = Case.Named(name);
        var options = new SolveOptions { Tolerance = 1e-4 };
        Solution<double> whole = problem.Whole().Solve(options);

        foreach ((int rank, Solution<double> part) in Solve(problem, 3, options).Index())
        {
            Assert.Equal((SolveStatus.Solved, StoppingRule.CertifiedGap, whole.Iterations), (part.Status, part.Rule, part.Iterations));
            Assert.Equal(problem.PartOf(whole.Duals[0], problem.SlabOf(rank, 3)), part.Duals[0], (a, b) => Math.Abs(a - b) < 1e-8);
        }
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
    [InlineData(SolveStatus.Infeasible)]
    [InlineData(SolveStatus.Unbounded)]
    public void SlabsProveThatThereIsNoSolution(SolveStatus status)
    {
        Case problem = Case.Named($"{status}");
        Assert.Equal(status, problem.Whole().Solve().Status);
        Assert.All(Solve(problem, 3, new SolveOptions()), part => Assert.Equal(status, part.Status));
    }

    [Fact]
    public void ANamedMultigridMetricGivesWayAndSaysSo()
    {
        var problem = new Case([31, 29], 0, data => Declarations.CyclesSolver(data(0)));
        double optimum = problem.Whole().Solve().Objective;

        Assert.All(Solve(problem, 3, new SolveOptions()), part =>
        {
            Assert.Equal(optimum, part.Objective, 2e-6 * optimum);
            Assert.Contains("no multigrid metric", Assert.Single(part.Warnings), StringComparison.Ordinal);
        });
    }

    [Fact]
    public void TheRowThatIsMissedMostIsNamedByItsPlaceInTheWholeArray()
    {
        Case problem = Case.Named("slope limits");
        var options = new SolveOptions { MaxIterations = 3 };
        string warning = Assert.Single(problem.Whole().Solve(options).Warnings);

        Assert.Contains("misses its constraint", warning, StringComparison.Ordinal);
        Assert.All(Solve(problem, 5, options), part => Assert.Equal([warning], part.Warnings));
    }

    [Fact]
    public void AnOffsetBeyondSinglePrecisionEndsAsInOneProcess()
    {
        Case problem = Case.Named("TV-L1 volume");
        Solver<float> Create(Slab slab) => Problems.DenoiseVolumeSolverSingle(Tensor.Add<double>(problem.DataOf(slab, seed: 0), 1e6), 1.7);
        static object EndOf(Solution<float> solution) =>
            (solution.Status, solution.Iterations, solution.Objective, solution.Bound, solution.Warnings[^1]);

        Solution<float> whole = Create(new Slab(0, problem.Slices)).Solve();
        Assert.Equal(SolveStatus.NumericalFailure, whole.Status);
        Assert.All(
            ThreadPeers.Run(2, peers => new Split(peers, 0).Create(() => Create(problem.SlabOf(peers.Rank, peers.Count))).Solve()),
            part => Assert.Equal(EndOf(whole), EndOf(part)));
    }
}
