using static PrePdhg.Verdicts.Tests.Answers;

namespace PrePdhg.Verdicts.Tests;

/// <summary>What a solve says when it stops short, and when it gives up.</summary>
public class ShortfallTests
{
    private static readonly double[] Signal = Noisy(Picture(32), 0.3);

    [Fact]
    public void ALimitIsNamedWithItsRemedy()
    {
        Solver<double> solver = Problem.Over(32, 32).F(L1.Around(Signal)).G(Gradient2D >> L1).Interpret();
        Assert.Contains("Raise MaxIterations", solver.Solve(new SolveOptions { MaxIterations = 5 }).Warnings.Single());
        Assert.Contains("Raise TimeLimit", solver.Solve(new SolveOptions { TimeLimit = TimeSpan.Zero }).Warnings.Single());
        Assert.Empty(solver.Solve(new SolveOptions { Tolerance = 0, MaxIterations = 5 }).Warnings);
    }

    [Fact]
    public void TheRowThatIsMissedMostIsNamed()
    {
        Problem problem = Problem.Over(3).F(SquaredL2).G(Identity >> Box(Numbers(-1, 5, -1), 9));
        Solution<double> solution = problem.Interpret().Solve(new SolveOptions { MaxIterations = 0 });
        Assert.Equal(1, solution.Infeasibility);
        Assert.Contains("entry [1] of term 1", solution.Warnings.Single());
    }

    [Fact]
    public void AnOffsetBeyondThePrecisionEndsTheSolveEarly()
    {
        Problem problem = Problem.Over(32, 32).F(SquaredL2.Around(Signal.Select(value => value + 1e6).ToArray())).G(Gradient2D >> 0.1 * L1);
        Solution<float> solution = problem.Interpret<float>().Solve();
        Assert.Equal(SolveStatus.NumericalFailure, solution.Status);
        Assert.InRange(solution.Iterations, 1, 5000);
        Assert.Contains("solve in double precision", solution.Warnings[^1]);
        Assert.InRange(solution.Bound, double.NegativeInfinity, problem.Interpret().Solve().Objective);
    }

    [Fact]
    public void AMethodThatCirclesForEverGivesUp()
    {
        Problem problem = Problem.Over(1).F(Linear(0)).Constraint(Identity, 1).By(Method.ArrowHurwicz(0.7, 0.7));
        Solution<double> solution = problem.Interpret().Solve();
        Assert.Equal(SolveStatus.NumericalFailure, solution.Status);
        Assert.InRange(solution.Iterations, 1, 50_000);
        Assert.Contains("Method.Auto", solution.Warnings[^1]);
    }

    [Fact]
    public void AnAbsoluteToleranceEndsASolveWhoseOptimumIsZero()
    {
        Problem problem = Problem.Over(32, 32).G(Convolution(Numbers(0.25, 0.5, 0.26)) >> SquaredL2.Around(Signal));
        Solver<double> solver = problem.Interpret();
        Solution<double> solution = solver.Solve(new SolveOptions { AbsoluteTolerance = 1e-4 });
        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.InRange(solution.Objective, 0, 1e-4);
        Assert.NotEqual(SolveStatus.Solved, solver.Solve(new SolveOptions { MaxIterations = solution.Iterations }).Status);
        Assert.Throws<ArgumentOutOfRangeException>(() => solver.Solve(new SolveOptions { AbsoluteTolerance = -1 }));
    }

    [Fact]
    public void ANormBoundThatIsJustTooSmallIsFoundAtAStall()
    {
        const int Size = 600;
        Solution<double> solution = Problem.Over(Size).F(0.5 * L1).G(MatrixFree(new Doubling(Size)) >> L1.Around(1)).Interpret().Solve();
        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.Equal(Size / 4.0, solution.Objective, 1e-3);
        Assert.Contains(solution.Warnings, warning => warning.Contains("shorter dual steps"));
    }

    private sealed class Doubling(int size) : IMatrixFreeOperator
    {
        private readonly nint[] lengths = [size];

        public ReadOnlySpan<nint> InputLengths => lengths;

        public ReadOnlySpan<nint> OutputLengths => lengths;

        public double? NormBound => 1.2;

        public void Apply(ReadOnlySpan<double> x, Span<double> y) => TensorPrimitives.Multiply(x, 2, y);

        public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> x) => Apply(y, x);
    }
}
