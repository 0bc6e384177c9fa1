using PrePdhg.Distributed;
using PrePdhg.Solving;

namespace PrePdhg.Mpi.Tests;

internal static class Ranks
{
    public static SolveOptions Fixed { get; } = new() { Tolerance = 0, MaxIterations = 70, Threads = 1 };

    public static Solver<double> Distribute(Case problem, Peers peers) =>
        new Split(peers, problem.Axis + problem.LeadingAxes).Create(() => problem.Of(problem.SlabOf(peers.Rank, peers.Count)));

    public static Solution<double>[] Solve(Case problem, int ranks, SolveOptions options) =>
        ThreadPeers.Run(ranks, peers => Distribute(problem, peers).Solve(options));

    public static void AssertSame(Solution<double> whole, Case problem, int ranks, SolveOptions options)
    {
        foreach ((int rank, Solution<double> part) in Solve(problem, ranks, options).Index())
        {
            Bits.AssertPartOf(whole, part, problem, problem.SlabOf(rank, ranks));
        }
    }
}
