using System.Text.RegularExpressions;
using PrePdhg.Automatic.Tests.Reuse;

namespace PrePdhg.Automatic.Tests.Interruptions;

/// <summary>Whichever algorithm runs, and wherever it is stopped, a solve returns its best point and keeps its progress.</summary>
public sealed class EveryPollTests : IDisposable
{
    /// <summary>A checkpoint waits for the disk, so only about so many stops of each problem write one.</summary>
    private const int MostSavedStops = 40;

    private static readonly SolveOptions Usual = new() { Threads = 1 };

    private readonly string folder = Directory.CreateTempSubdirectory("prepdhg-").FullName;

    private string Saved => Path.Join(folder, "state.npz");

    private SolveOptions Saving => Usual with { Checkpoint = Saved, CheckpointEvery = TimeSpan.MaxValue };

    private SolveOptions Resuming => Saving with { Start = Start.FromCheckpoint(Saved) };

    [Theory]
    [MemberData(nameof(SmallProblem.Names), MemberType = typeof(SmallProblem))]
    public void EachProblemRunsItsAlgorithm(string name)
    {
        SmallProblem small = SmallProblem.Named(name);
        Assert.StartsWith(
            small.Algorithm, Regex.Match(small.Problem.Interpret().Explain(), "^by (.*)", RegexOptions.Multiline).Groups[1].Value);
        Assert.Equal(small.Status, small.Problem.Interpret().Solve(Usual).Status);
    }

    [Fact]
    public void ParallelColumnsNeedTheFactoredMetric()
    {
        Problem problem = SmallProblem.Named("parallel columns").Problem;
        int iterations = problem.Interpret().Solve(Usual).Iterations;
        Solution<double> diagonal = problem.By(Method.DiagonalPdhg).Interpret().Solve(Usual with { MaxIterations = 10 * iterations });
        Assert.InRange(iterations, 201, 1000);
        Assert.Equal(SolveStatus.IterationLimit, diagonal.Status);
    }

    [Theory]
    [MemberData(nameof(SmallProblem.Names), MemberType = typeof(SmallProblem))]
    public void ATimeLimitAtAnyPollReturnsTheBestPoint(string name) =>
        StopEverywhere(name, SolveStatus.TimeLimit, (solver, options, poll) => solver.Solve(PollClock.Limit(options, poll)));

    // This clock leaves time to gather evidence.
    [Theory]
    [MemberData(nameof(SmallProblem.Names), MemberType = typeof(SmallProblem))]
    public void SoDoesACancellation(string name) => StopEverywhere(name, SolveStatus.Cancelled, (solver, options, poll) =>
    {
        using var source = new CancellationTokenSource();
        void CancelAtPoll(int reading)
        {
            if (reading > poll) source.Cancel();
        }

        var clock = new PollClock(TimeSpan.FromTicks(1)) { Heard = CancelAtPoll };
        return solver.Solve(options with { Clock = clock, TimeLimit = TimeSpan.MaxValue }, source.Token);
    });

    [Theory]
    [MemberData(nameof(SmallProblem.Names), MemberType = typeof(SmallProblem))]
    public void SoDoesAnIterationLimit(string name) => StopEverywhere(
        name,
        SolveStatus.IterationLimit,
        (solver, options, iterations) => solver.Solve(options with { MaxIterations = iterations }),
        solver => solver.Solve(Usual).Iterations);

    [Theory]
    [MemberData(nameof(SmallProblem.Names), MemberType = typeof(SmallProblem))]
    public void AnotherSolverResumesFromAnyStopToTheSameBits(string name)
    {
        Problem problem = SmallProblem.Named(name).Problem;
        Solution<double> unbroken = problem.Interpret().Solve(Usual);
        IEnumerable<SolveOptions> stops = Spread(PollsOf(problem.Interpret())).Select(poll => PollClock.Limit(Saving, poll))
            .Concat(Spread(unbroken.Iterations).Select(iterations => Saving with { MaxIterations = iterations }));
        foreach (SolveOptions stop in stops)
        {
            problem.Interpret().Solve(stop);
            SameBits.Assert(unbroken, problem.Interpret().Solve(Resuming with { Checkpoint = null }));
        }
    }

    // Three readings leave no time for any step, so that only the one which a resumed job is sure of can be taken.
    [Theory]
    [MemberData(nameof(SmallProblem.Names), MemberType = typeof(SmallProblem))]
    public void AChainOfTheShortestJobsFinishes(string name)
    {
        Problem problem = SmallProblem.Named(name).Problem;
        Assert.InRange(JobsToFinish(problem, readings: 3), 2, problem.Interpret().Solve(Usual).Iterations + 2);
    }

    [Fact]
    public void JobsThatGetHalfTheTimeEndARegressionInTheThird()
    {
        Problem problem = SmallProblem.MedianRegression(400, 300).Problem;
        Assert.Matches("(?s)\nby diagonal PDHG.*cost about as much, by the interior-point method", problem.Interpret().Explain());
        Assert.InRange(JobsToFinish(problem, readings: PollsOf(problem.Interpret()) / 2), 2, 3);
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);

    private static IEnumerable<int> Spread(int count) => Enumerable.Range(0, count).Where(k => k % ((2 * count / MostSavedStops) + 1) == 0);

    private static int PollsOf(Solver<double> solver)
    {
        var clock = new PollClock(TimeSpan.FromTicks(1));
        solver.Solve(Usual with { Clock = clock, TimeLimit = TimeSpan.MaxValue, Progress = new Listener(_ => { }) });
        return clock.Readings;
    }

    private static void StopEverywhere(
        string name, SolveStatus cause, Func<Solver<double>, SolveOptions, int, Solution<double>> stopAt, Func<Solver<double>, int> count = null)
    {
        SmallProblem small = SmallProblem.Named(name);
        Solver<double> solver = small.Problem.Interpret();
        Solution<double> unbroken = solver.Solve(Usual);
        var statuses = new HashSet<SolveStatus>();
        foreach (int place in Enumerable.Range(0, (count ?? PollsOf)(solver) + 1))
        {
            var reported = new List<double>();
            Solution<double> stopped = stopAt(solver, Usual with { Progress = new Listener(now => reported.Add(now.Objective)) }, place);
            statuses.Add(stopped.Status);
            AssertTrueAndBest(small, stopped, reported, unbroken);
        }

        Assert.Equal(new[] { cause, small.Status }.Order(), statuses.Order());
        SameBits.Assert(unbroken, solver.Solve(Usual));
    }

    private static void AssertTrueAndBest(SmallProblem small, Solution<double> stopped, List<double> reported, Solution<double> unbroken)
    {
        double[] x = [.. stopped.Variables.SelectMany(variable => variable)];
        double rounding = 1e-9 * Math.Max(Math.Abs(stopped.Objective), 1);
        Assert.All(x.Concat(stopped.Duals.SelectMany(dual => dual)), entry => Assert.True(double.IsFinite(entry)));
        Assert.Equal(small.Objective(x), stopped.Objective, rounding);
        if (small.RanksByObjective) Assert.All(reported, objective => Assert.True(stopped.Objective <= objective + rounding));
        if (small.Status != SolveStatus.Solved) return;

        Assert.InRange(stopped.Bound, double.NegativeInfinity, unbroken.Objective + rounding);
        if (stopped.Status == SolveStatus.Solved) Assert.Equal(unbroken.Objective, stopped.Objective, 2e-6 * unbroken.Objective);
    }

    private int JobsToFinish(Problem problem, int readings)
    {
        Solution<double> unbroken = problem.Interpret().Solve(Usual);
        Solution<double> last = problem.Interpret().Solve(PollClock.Limit(Saving, readings));
        int jobs = 1;
        for (; last.Status == SolveStatus.TimeLimit; jobs++)
        {
            int before = last.Iterations;
            last = problem.Interpret().Solve(PollClock.Limit(Resuming, readings));
            Assert.True(last.Iterations > before || last.Status != SolveStatus.TimeLimit, $"Job {jobs + 1} stayed at iteration {before}.");
        }

        // The measurement at a stop may find the tolerance met before a scheduled one would.
        if (last.Iterations < unbroken.Iterations) Assert.Equal(unbroken.Objective, last.Objective, 2e-6 * unbroken.Objective);
        else SameBits.Assert(unbroken, last);
        Assert.Equal(unbroken.Status, last.Status);
        return jobs;
    }
}
