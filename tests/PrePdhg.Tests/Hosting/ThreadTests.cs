using System.Collections.Concurrent;
using PrePdhg.Tests.Blocks;
using PrePdhg.Threading;
using static PrePdhg.Tests.Hosting.Workloads;

namespace PrePdhg.Tests.Hosting;

[Collection(nameof(Alone))]
public sealed class ThreadTests
{
    private const int Side = 256;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);
    private static readonly AsyncLocal<string> Request = new();

    [Fact]
    public void HelpersRetireAndOnlyASolveOnSeveralThreadsStartsThem()
    {
        AwaitRetirement();
        Solver<double> large = DenoiseSolver(1024, Noise(1 << 20));
        large.Solve(Steps(8, threads: 1));
        Assert.Equal(0, HelperPool.Count);

        large.Solve(Steps(8, threads: 2));
        Assert.Equal(1, HelperPool.Count);
    }

    [Fact]
    public void ManySolvesAtOnceShareTheHelpersAndGiveTheSameBits()
    {
        Solution<double> expected = DenoiseSolver(Side, Noise(Side * Side)).Solve(Steps(200, threads: 1));
        var counts = new ConcurrentBag<int>();
        var listener = new Listener(_ => counts.Add(HelperPool.Count));
        Task<Solution<double>>[] solves = [.. Enumerable.Range(0, 12).Select(k => Task.Factory.StartNew(
            () => DenoiseSolver(Side, Noise(Side * Side)).Solve(Steps(200, threads: 2 + (6 * k)) with { Progress = listener }),
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))];

        Assert.All(solves, solve => AssertSame(expected, solve.Result));
        Assert.InRange(counts.Max(), 1, Environment.ProcessorCount);
    }

    [Fact]
    public void AHelperDoesNotSeeTheContextOfTheCallerThatStartedIt()
    {
        AwaitRetirement();
        Request.Value = "first caller";
        using var team = new Team(2);
        using var meeting = new System.Threading.Barrier(2);
        var seen = new string[2];

        team.Run(new Work(thread =>
        {
            Assert.True(meeting.SignalAndWait(Patience));
            seen[thread] = Request.Value ?? "nothing";
        }), 2);

        Assert.Equal(["first caller", "nothing"], seen);
    }

    private static void AwaitRetirement() => Assert.True(SpinWait.SpinUntil(() => HelperPool.Count == 0, Patience));

    private sealed class Work(Action<int> run) : IParallelWork
    {
        public void Run(int piece, int thread) => run(thread);
    }
}
