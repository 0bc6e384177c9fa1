using PrePdhg.Distributed;
using PrePdhg.Models;
using PrePdhg.Solving;

namespace PrePdhg.Mpi.Tests;

public sealed class RefusalTests
{
    private static readonly Tensor<double> Flat = Tensor.Create(new double[8 * 70], [8, 70]);

    private static readonly Dictionary<string, Func<int, Solver<double>>> Mistakes = new()
    {
        ["Dct"] = _ => Declarations.SpectralSlopesSolver(Flat),
        ["NuclearNorm"] = _ => Declarations.LowRankSolver(Flat),
        ["Convolution"] = _ => Problems.DeblurSolver(Flat, Tensor.Create([1.0, 2, 3, 4], [2, 2]), 1),
        ["Projection"] = _ => Problems.ReconstructSolver(ScanGeometry.Parallel(8, [0, 1, 2, 3, 4, 5, 6, 7], 70), Flat, 1),
        ["Method.Auto"] = _ => Problems.DenoiseSolver(Flat, 1, method: Method.Pdhg()),
        ["interpreter"] = _ => Problems.Denoise(Flat, 1).Interpret(),
        ["NaN"] = rank => Problems.DenoiseSolver(Tensor.Create([0, rank == 1 ? double.NaN : 0], [1, 2]), 1),
        ["same numbers"] = rank => Problems.DenoiseSolver(Flat, 1 + rank),
        ["other axes"] = rank => Problems.DenoiseSolver(Tensor.Create(new double[2 + rank], [1, 2 + rank]), 1),
        ["before the last"] = _ => Problems.LassoSolver(Flat, Tensor.Create(new double[8], [8]), 1),
    };

    public static TheoryData<string> Causes => [.. Mistakes.Keys];

    [Theory]
    [MemberData(nameof(Causes))]
    public void EveryRankNamesTheCause(string cause) => Assert.All(
        ThreadPeers.Run(3, peers => Assert.Throws<ArgumentException>(() => new Split(peers, 0).Create(() => Mistakes[cause](peers.Rank)))),
        error => Assert.Contains(cause, error.Message, StringComparison.Ordinal));

    [Fact]
    public void RanksMustAgreeOnTheirOptions() => Assert.All(
        ThreadPeers.Run(2, peers =>
            Assert.Throws<ArgumentException>(() => Solver(peers).Solve(new SolveOptions { MaxIterations = 5 + peers.Rank }))),
        error => Assert.Contains("same options", error.Message, StringComparison.Ordinal));

    [Fact]
    public void AListenerThatThrowsEndsTheSolveOnEveryRank()
    {
        Exception[] errors = ThreadPeers.Run(2, peers =>
            Record.Exception(() => Solver(peers).Solve(new SolveOptions { Watch = _ => Assert.True(peers.Rank == 0, "out of ink") })));
        Assert.All(errors, error => Assert.Contains("out of ink", error.Message, StringComparison.Ordinal));
    }

    [Fact]
    public void ARankThatLeavesIsNamed()
    {
        Exception[] errors = ThreadPeers.Run(3, peers => peers.Rank == 1 ? null : Record.Exception(() => Solver(peers)));
        Assert.All([errors[0], errors[2]], error => Assert.Contains("Rank 1 has ended", error.Message, StringComparison.Ordinal));
    }

    private static Solver<double> Solver(Peers peers) => new Split(peers, 0).Create(() => Problems.DenoiseSolver(Flat, 1));
}
