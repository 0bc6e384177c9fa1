using PrePdhg.Tests.Blocks;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Input;

/// <summary>A solver refuses bad calls, and is as good as new after one that failed.</summary>
public class SolverUseTests
{
    private readonly UserMatrix map = new(Draw(1, 12), 4);
    private readonly Solver<double> solver;
    private readonly double[] expected;

    public SolverUseTests()
    {
        solver = Problem.Over(4).F(SquaredL2.Around(Draw(2, 4, 5))).G(MatrixFree(map) >> L1).Interpret();
        expected = [.. solver.Solve().X];
    }

    [Fact]
    public void BadOptionsAreNamed()
    {
        Refuses(new() { Tolerance = -1 }, "Tolerance", "-1");
        Refuses(new() { Tolerance = double.NaN }, "Tolerance", "NaN");
        Refuses(new() { MaxIterations = -1 }, "MaxIterations");
        Refuses(new() { TimeLimit = TimeSpan.FromSeconds(-1) }, "TimeLimit");
        Refuses(new() { Threads = 0 }, "Threads");
        Refuses(new() { Optimum = double.PositiveInfinity }, "Optimum", "finite");
        Refuses(new() { MeasureEvery = 0 }, "MeasureEvery");
    }

    [Fact]
    public void BadStartsAreNamed()
    {
        Refuses(new() { Start = Start.At(new double[5]) }, "start", "[5]", "[4]");
        Refuses(new() { Start = Start.At(new[] { 0, 0, double.NaN, 0 }) }, "start", "NaN", "[2]");
        Refuses(new() { Start = Start.At([1.0], [new double[4]]) }, "start for z", "[4]", "[3]");
        Refuses(new() { Start = Start.At([1.0, 1.0], []) }, "2 variables");
        Refuses(new() { Start = Start.From(Problem.Over(2).G(Identity >> L1).Interpret().Solve()) }, "start", "[2]", "[4]");
    }

    [Fact]
    public void ASecondSolveAtTheSameTimeIsRefused()
    {
        var errors = new List<Exception>();
        void SolveOnAnotherThread(SolveProgress progress)
        {
            var other = new Thread(() => errors.Add(Record.Exception(() => solver.Solve())));
            other.Start();
            other.Join();
        }

        Assert.Equal(expected, solver.Solve(new SolveOptions { Progress = new Listener(SolveOnAnotherThread) }).X);
        Assert.NotEmpty(errors);
        Assert.All(errors, error => Assert.Contains("already solving", Assert.IsType<InvalidOperationException>(error).Message));
    }

    [Fact]
    public void SolversOfOneProblemRunSideBySide()
    {
        Problem problem = Problem.Over(5, 6).F(L1.Around(Draw(3, 30))).G(Gradient2D >> (0.4 * L21));
        double[][] answers = [.. Enumerable.Range(0, 4)
            .AsParallel()
            .Select(_ => problem.Interpret().Solve(new SolveOptions { MaxIterations = 100 }).X.ToArray())];
        Assert.All(answers, answer => Assert.Equal(problem.Interpret().Solve(new SolveOptions { MaxIterations = 100 }).X, answer));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(9)]
    public void AnErrorInTheUsersOperatorComesOutAsItIs(int call)
    {
        map.BeforeApply = () => _ = --call == 0 ? throw new IOException() : 0;
        Assert.Throws<IOException>(() => solver.Solve());
        Assert.Equal(expected, solver.Solve().X);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void AnErrorInTheProgressCallbackComesOutAsItIs(int iteration)
    {
        Assert.Throws<IOException>(() =>
            solver.Solve(new SolveOptions
            {
                Progress = new Listener(progress => _ = progress.Iteration >= iteration ? throw new IOException() : 0),
            }));
        Assert.Equal(expected, solver.Solve().X);
    }

    private void Refuses(SolveOptions options, params string[] words)
    {
        Refusal.Names(() => solver.Solve(options with { Progress = new Listener(_ => Assert.Fail("The solve began.")) }), words);
        Assert.Equal(expected, solver.Solve().X);
    }
}
