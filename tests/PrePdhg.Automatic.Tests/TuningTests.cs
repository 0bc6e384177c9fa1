using static PrePdhg.Automatic.Tests.Declarations;
using static PrePdhg.Automatic.Tests.Samples;

namespace PrePdhg.Automatic.Tests;

public class TuningTests
{
    private static readonly Dictionary<string, Func<double, Solver<double>>> Scaled = new()
    {
        ["TV-L1"] = scale => DenoiseSolver(Picture(48, scale), 1),
        ["ROF"] = scale => DenoiseSolver(Picture(48, scale), 8 / scale, squared: true, isotropic: true),
        ["cut"] = scale =>
            CutSolver(Noise(40, 40, 1, scale), Tensor.Create([.. Noise(80, 40, 2, scale / 2).Select(Math.Abs)], [2, 40, 40])),
        ["transport"] = scale => TransportSolver(Dipole(24, 9, scale)),
        ["lasso"] = scale => LassoSolver(Noise(20, 40, 3), Noise(20, 1, 4, scale), 0.3 * scale),
        ["CT"] = scale => ReconstructSolver(Projector(24), Matrix(Projector(24)).Apply(Picture(24, scale, 0)), 24, 0.5 * scale),
    };

    public static TheoryData<string> Names => [.. Scaled.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheUnitsOfTheDataDoNotMatter(string name)
    {
        Solution<double>[] solutions =
            [.. new[] { 1, 1e-4, 65535 }.Select(scale => Scaled[name](scale).Solve(new SolveOptions { Tolerance = 1e-4 }))];
        Assert.All(solutions, solution => Assert.Equal(SolveStatus.Solved, solution.Status));
        Assert.All(solutions, solution =>
            Assert.InRange(solution.Iterations, 0.8 * solutions[0].Iterations, 1.2 * solutions[0].Iterations));
    }

    [Fact]
    public void BadlyScaledColumnsCostLittle()
    {
        Tensor<double> a = Noise(40, 12, 5), b = Noise(40, 1, 6);
        Solution<double> Fit(Tensor<double> matrix) => Problem.Over(12).G(Matrix(matrix) >> SquaredL2.Around(b)).Interpret().Solve();
        (Solution<double> even, Solution<double> uneven) = (Fit(a), Fit(Of(40, 12, (i, j) => a[i, j] * Math.Pow(10, (j % 7) - 3))));
        Assert.Equal(SolveStatus.Solved, uneven.Status);
        Assert.Equal(even.Objective, uneven.Objective, 1e-5 * even.Objective);
        Assert.InRange(uneven.Iterations, 1, 3 * even.Iterations);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AWarmSweepOverLambdaIsCheaperThanColdSolves(bool lasso)
    {
        (int cold, int warm, Solution<double> previous) = (0, 0, null);
        for (double lambda = 1; lambda > 0.6; lambda *= 0.95)
        {
            Solver<double> solver = lasso
                ? LassoSolver(Noise(30, 60, 3), Noise(30, 1, 4), 0.1 * lambda)
                : DenoiseSolver(Picture(64), 3 * lambda, squared: true);
            Solution<double> fresh = solver.Solve();
            previous = solver.Solve(new SolveOptions { Start = previous is null ? null : Start.From(previous) });
            Assert.Equal(SolveStatus.Solved, previous.Status);
            Assert.Equal(fresh.Objective, previous.Objective, 2e-6 * fresh.Objective);
            (cold, warm) = (cold + fresh.Iterations, warm + previous.Iterations);
        }

        Assert.InRange(warm, 1, 0.9 * cold);
    }

    [Fact]
    public void AWarmStartCarriesThePointAndTheStep()
    {
        Solution<double> first = DenoiseSolver(Picture(32), 1).Solve();
        Solution<double> again = DenoiseSolver(Picture(32), 1).Solve(new SolveOptions { Start = Start.From(first) });
        Assert.Equal((SolveStatus.Solved, 0), (again.Status, again.Iterations));
        Assert.Equal(first.Steps, again.Steps);
    }

    [Fact]
    public void ExplainSaysWhatWasChosenAndWhy()
    {
        Assert.Matches("by iPrePDHG\\s+chosen because a small stencil", DenoiseSolver(Picture(8), 1).Explain());
        Assert.Contains("schedule for a strongly convex f", DenoiseSolver(Picture(8), 1, squared: true).Explain());
        Assert.Contains("an exact linear solve", TransportSolver(Dipole(8, 3)).Explain());
        Assert.Contains("an equilibrating diagonal", LassoSolver(Noise(4, 6, 1), Noise(4, 1, 2), 1).Explain());
    }

    [Fact]
    public void MeasuringMoreOftenLeavesTheIteratesAlone()
    {
        var options = new SolveOptions { Tolerance = 0, MaxIterations = 150, KeepBest = false };
        Solver<double> solver = DenoiseSolver(Picture(32), 1);
        Assert.Equal(solver.Solve(options).X.ToArray(), solver.Solve(options with { MeasureEvery = 7 }).X.ToArray());
    }
}
