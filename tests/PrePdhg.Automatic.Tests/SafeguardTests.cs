namespace PrePdhg.Automatic.Tests;

public class SafeguardTests
{
    // ½‖3x − 6‖² + ‖x‖₁ is least at x = 17/9.
    private static Problem Shrink(Tripling map) => Problem.Over(4).F(L1).G(MatrixFree(map) >> SquaredL2.Around(6));

    [Fact]
    public void ANormBoundThatIsTooSmallIsSurvived()
    {
        Solution<double> solution = Shrink(new Tripling(0.5)).Interpret().Solve(new SolveOptions { Tolerance = 1e-10 });
        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.All(solution.X, entry => Assert.Equal(17.0 / 9, entry, 1e-4));
        Assert.Contains(solution.Warnings, warning => warning.Contains("shorter dual steps"));
    }

    [Fact]
    public void FixedStepsThatDivergeFailEarlyWithTheBestPoint()
    {
        Solution<double> solution = Shrink(new Tripling(0.5)).By(Method.Pdhg(1)).Interpret().Solve();
        Assert.Equal(SolveStatus.NumericalFailure, solution.Status);
        Assert.InRange(solution.Iterations, 1, 100);
        Assert.Equal(72, solution.Objective);
    }

    [Fact]
    public void NaNIsCaughtAtTheNextMeasurement()
    {
        var map = new Tripling(3);
        var listener = new Listener(progress => map.IsBroken |= progress.Iteration >= 20);
        Solution<double> solution = Shrink(map).Interpret().Solve(new SolveOptions { Tolerance = 0, Progress = listener });
        Assert.Equal(SolveStatus.NumericalFailure, solution.Status);
        Assert.InRange(solution.Iterations, 21, 200);
        Assert.All(solution.X, entry => Assert.True(double.IsFinite(entry)));
    }

    [Fact]
    public void SweepsThatStallHandOverToTheProvenMethod()
    {
        int handovers = 0;
        for (int seed = 0; seed < 400 && handovers < 3; seed++)
        {
            var instance = new Oracle.RandomProblem(seed);
            if (instance.Status != SolveStatus.Solved) continue;

            // Without a tolerance no factored method comes to the rescue first.
            Solver<double> solver = instance.Problem.Interpret();
            Solution<double> After(int iterations) => solver.Solve(new SolveOptions { Tolerance = 0, MaxIterations = iterations });
            if (!After(1000).Warnings.Any(warning => warning.Contains("took over"))) continue;
            handovers++;
            Solution<double> solution = After(30_000);
            Assert.InRange(solution.Infeasibility, 0, 1e-6);
            Assert.Equal(instance.Optimum, solution.Objective, (2e-6 * Math.Abs(instance.Optimum)) + 1e-9);
        }

        Assert.Equal(3, handovers);
    }

    private sealed class Tripling(double claimedNorm) : IMatrixFreeOperator
    {
        private readonly nint[] lengths = [4];

        public bool IsBroken { get; set; }

        public ReadOnlySpan<nint> InputLengths => lengths;

        public ReadOnlySpan<nint> OutputLengths => lengths;

        public double? NormBound => claimedNorm;

        public void Apply(ReadOnlySpan<double> x, Span<double> y) => TensorPrimitives.Multiply(x, IsBroken ? double.NaN : 3, y);

        public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> x) => Apply(y, x);
    }
}
