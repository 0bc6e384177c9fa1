namespace PrePdhg.Automatic.Tests;

/// <summary>Metrics that the user gives by their solves.</summary>
public sealed partial class OwnMetricTests
{
    private const int Size = 200;
    private const double Stiffness = 30;

    private static readonly SolveOptions Precise = new() { Tolerance = 1e-7 };
    private static readonly double[] Step = [.. Enumerable.Range(0, Size).Select(i => i < Size / 2 ? 0.0 : 1)];

    private delegate void Solving(ReadOnlySpan<double> residual, Span<double> result);

    [GenerateSolver, GenerateSolver<float>(Name = "FlattenSingle")]
    private static Problem Flatten(double[] signal, IMetricSolver solver) => Unmeasured(signal).M1(Metric.FromSolver(solver));

    private static Problem Unmeasured(double[] signal) =>
        Problem.Over(signal.Length).G(SquaredL2.Around(signal)).G(Stiffness * Gradient1D >> 10 / Stiffness * L1);

    // Each plateau of 100 points moves 10/100 towards the other.
    [Theory]
    [InlineData(1e-6)]
    [InlineData(1)]
    [InlineData(1e6)]
    public void AsM1ItFindsTheSolutionAtAnyScaleAndSooner(double scale)
    {
        Solution<double> s = FlattenSolver(Step, Tridiagonal(scale, scale * Stiffness * Stiffness)).Solve(Precise);

        Assert.Equal((SolveStatus.Solved, SolverEngine.Generated), (s.Status, s.Engine));
        Assert.All(Step.Zip(s.X), pair => Assert.Equal(0.1 + (0.8 * pair.First), pair.Second, 1e-3));
        Assert.InRange(s.Iterations, 1, Unmeasured(Step).By(Method.Pdhg()).Interpret().Solve(Precise).Iterations / 3);
    }

    [Fact]
    public void TheEnginesAndPrecisionsAgree()
    {
        IMetricSolver solver = Tridiagonal(1, Stiffness * Stiffness);
        var steps = new SolveOptions { Tolerance = 0, MaxIterations = 20, KeepBest = false };
        double expected = Flatten(Step, solver).Interpret().Solve(steps).Objective;

        Assert.Equal(expected, FlattenSolver(Step, solver).Solve(steps).Objective, 1e-9);
        Assert.Equal(expected, FlattenSingle(Step, solver).Solve(steps).Objective, 1e-2);
    }

    [Fact]
    public void AnUpdateTakesTheNewSolver()
    {
        Solver<double> solver = FlattenSolver(Step, Tridiagonal(1, 0));
        UpdateFlattenSolver(solver, Step, Tridiagonal(1, 900));

        Assert.Equal(FlattenSolver(Step, Tridiagonal(1, 900)).Solve().Iterations, solver.Solve().Iterations);
    }

    // With A = ∇ᵀ the flow is the running sum of the sources, so Σ|x| is Σ min(i, n − i) for a step from 1 to −1.
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AsABlockOfM2ItServesAConstraintOrAQuadratic(bool isConstraint)
    {
        double[] sources = [.. Step.Select(level => 1 - (2 * level))];
        Problem Transport(Metric metric) =>
            Problem.Over(1, Size).F(L1).G(Divergence1D >> (isConstraint ? EqualTo(sources) : 1e4 * SquaredL2.Around(sources)), metric);
        Solution<double> own = Transport(Metric.FromSolver(Tridiagonal(1e-4, 1))).Interpret().Solve(Precise);
        Solution<double> scalar = Transport(Metric.Scalar).Interpret().Solve(Precise);

        Assert.Equal(SolveStatus.Solved, own.Status);
        Assert.Equal(Size * Size / 4, own.Objective, isConstraint ? 0.01 : 50);
        Assert.InRange(own.Iterations, 1, scalar.Iterations / 3);
    }

    [Theory]
    [InlineData("not a symmetric linear map", 0)]
    [InlineData("not a symmetric linear map", 1)]
    [InlineData("not positive", 2)]
    [InlineData("not positive", 3)]
    [InlineData("not finite", 4)]
    public void ASolverThatBreaksTheConditionIsRefused(string cause, int fault)
    {
        var solver = new Own((r, result) =>
        {
            for (int i = 0; i < r.Length; i++)
            {
                result[i] = fault switch
                {
                    0 => r[i]
                    + (0.01 * r[(i + 1) % Size]),
                    1 => Math.Tanh(r[i]),
                    2 => i == 7 ? -r[i] : r[i],
                    3 => 0,
                    _ => double.NaN
                };
            }
        });

        string message = Assert.Throws<ArgumentException>(() => FlattenSolver(Step, solver)).Message;
        Assert.Contains(cause, message, StringComparison.Ordinal);
        Assert.Contains("convergence condition", message, StringComparison.Ordinal);
    }

    [Fact]
    public void WhereNoSolveGivesTheStepItSaysWhatToWrite()
    {
        var own = Metric.FromSolver(Tridiagonal(1, 1));
        static string Refusal(Problem problem) => Assert.Throws<ArgumentException>(problem.Interpret).Message;

        Assert.Contains("As M1 it takes any g", Refusal(Problem.Over(Size).G(Gradient1D >> L1, own)), StringComparison.Ordinal);
        Assert.Contains("Move the rest of f to G", Refusal(Problem.Over(Size).F(L1).G(Gradient1D >> L1).M1(own)), StringComparison.Ordinal);
        Assert.Contains("must stand alone", Refusal(Problem.Over(Size).G(Gradient1D >> L1).M1(2 * own)), StringComparison.Ordinal);
    }

    /// <summary>Solves with diagonal · I + coupling · ∇ᵀ∇, by elimination.</summary>
    private static Own Tridiagonal(double diagonal, double coupling) => new((r, x) =>
    {
        var ratios = new double[r.Length];
        for (int i = 0; i < r.Length; i++)
        {
            int neighbours = i == 0 || i == r.Length - 1 ? 1 : 2;
            double pivot = diagonal + (coupling * (neighbours - (i > 0 ? ratios[i - 1] : 0)));
            ratios[i] = coupling / pivot;
            x[i] = (r[i] + (i > 0 ? coupling * x[i - 1] : 0)) / pivot;
        }

        for (int i = r.Length - 2; i >= 0; i--) x[i] += ratios[i] * x[i + 1];
    });

    private sealed class Own(Solving solve) : IMetricSolver
    {
        public void Solve(ReadOnlySpan<double> residual, Span<double> result) => solve(residual, result);
    }
}
