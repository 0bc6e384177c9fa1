using static PrePdhg.Automatic.Tests.Declarations;
using static PrePdhg.Automatic.Tests.Samples;

namespace PrePdhg.Automatic.Tests;

public class StoppingTests
{
    [Fact]
    public void TransportIsCertifiedAtAFeasibleFlux()
    {
        Solution<double> solution = TransportSolver(Dipole(24, 9)).Solve(new SolveOptions { Tolerance = 1e-4 });
        Assert.Equal((SolveStatus.Solved, StoppingRule.CertifiedGap), (solution.Status, solution.Rule));
        Assert.InRange(solution.Bound, 9 * (1 - 1e-4), 9);
        Assert.InRange(solution.Objective, 9 - 1e-9, 9 * (1 + 1.01e-4));
        Assert.All(Divergence2D.Apply(solution.X).Zip(Dipole(24, 9)), pair => Assert.Equal(pair.Second, pair.First, 1e-11));
    }

    [Fact]
    public void TransportBetweenUnequalMassesIsInfeasible() =>
        Assert.Equal(SolveStatus.Infeasible, TransportSolver(Dipole(24, 9, wanted: 2)).Solve().Status);

    [Fact]
    public void DisjointBallsAreInfeasible() =>
        Assert.Equal(SolveStatus.Infeasible, Problem.Over(3).F(L2Ball(1)).G(Identity >> L2Ball(1).Around(2)).Interpret().Solve().Status);

    [Fact]
    public void ASlopeThatOutweighsThePenaltyIsUnbounded()
    {
        Solution<double> solution = Problem.Over(6, 6).F(Linear(0.5)).G(Gradient2D >> L21).Interpret().Solve();
        Assert.Equal((SolveStatus.Unbounded, double.NegativeInfinity), (solution.Status, solution.Bound));
    }

    [Fact]
    public void WithALooseBoundTheResidualsDecide()
    {
        Solver<double> solver = ReconstructSolver(Projector(24), Matrix(Projector(24)).Apply(Picture(24, noise: 0)), 24, 0.5);
        Solution<double> loose =
            solver.Solve(new SolveOptions { Tolerance = 1e-4 }), tight = solver.Solve(new SolveOptions { Tolerance = 1e-8 });
        Assert.Equal((SolveStatus.Solved, StoppingRule.Residuals), (loose.Status, loose.Rule));
        Assert.Equal(tight.Objective, loose.Objective, 1e-4 * tight.Objective);
    }

    // With this much weight on the differences, the answer is the best constant.
    [Theory]
    [InlineData(1e4)]
    [InlineData(1e13)]
    public void AHeavyTermDoesNotMakeAPoorPointLookSolved(double lambda)
    {
        Tensor<double> b = Matrix(Projector(6)).Apply(Picture(6));
        double[] ones = [.. Matrix(Projector(6)).Apply(Of(6, 6, (_, _) => 1))], data = [.. b];
        double optimum = (TensorPrimitives.SumOfSquares<double>(data) - (Math.Pow(TensorPrimitives.Dot<double>(ones, data), 2) / TensorPrimitives.SumOfSquares<double>(ones))) / 2;
        Solution<double> solution = ReconstructSolver(Projector(6), b, 6, lambda).Solve(new SolveOptions { MaxIterations = 3000 });
        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.Equal(optimum, solution.Objective, 2e-6 * optimum);
        Assert.True(solution.Bound <= optimum);
    }

    [Fact]
    public void AnOptimumOfZeroIsReached()
    {
        Tensor<double> a = Noise(5, 9, 1), b = Matrix(a).Apply(Noise(9, 1, 2));
        Solution<double> solution = Problem.Over(9).G(Matrix(a) >> L1.Around(b)).Interpret().Solve();
        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.InRange(solution.Objective, 0, 1e-10);
    }

    [Fact]
    public void ALimitReturnsTheBestPointMeasured()
    {
        var seen = new List<double>();
        Tensor<double> picture = Picture(40);
        DenoiseSolver(picture, 0.3).Solve(new SolveOptions
        {
            MaxIterations = 300,
            MeasureEvery = 1,
            Progress = new Listener(progress => seen.Add(progress.Objective)),
        });
        int setback = Enumerable.Range(2, seen.Count - 2).First(k => seen[k] > seen[k - 1]);

        Solution<double> solution = DenoiseSolver(picture, 0.3).Solve(new SolveOptions { MaxIterations = setback, MeasureEvery = 1 });
        Assert.Equal((SolveStatus.IterationLimit, setback), (solution.Status, solution.Iterations));
        Assert.Equal(seen.Take(setback + 1).Min(), solution.Objective);
        Assert.Equal(solution.Objective, TvL1(solution.X, picture, 0.3), 1e-10);
    }

    [Fact]
    public void CancellingReturnsAPointWithItsObjective()
    {
        using var source = new CancellationTokenSource();
        var listener = new Listener(progress =>
        {
            if (progress.Iteration >= 40) source.Cancel();
        });
        Solution<double> solution = DenoiseSolver(Picture(40), 0.3).Solve(new SolveOptions { Progress = listener }, source.Token);
        Assert.Equal((SolveStatus.Cancelled, 40), (solution.Status, solution.Iterations));
        Assert.Equal(solution.Objective, TvL1(solution.X, Picture(40), 0.3), 1e-10);
    }

    [Fact]
    public void NoTimeMeansNoIterations()
    {
        Solution<double> solution = DenoiseSolver(Picture(40), 1).Solve(new SolveOptions { TimeLimit = TimeSpan.Zero });
        Assert.Equal((SolveStatus.TimeLimit, 0), (solution.Status, solution.Iterations));
        Assert.Equal(Picture(40).ToArray(), solution.X.ToArray());
    }

    [Fact]
    public void AToleranceFinerThanThePrecisionIsNotCalledSolved()
    {
        Solution<float> solution = DenoiseSingle(Picture(32), 1).Solve(new SolveOptions { Tolerance = 1e-10 });
        Assert.Equal(SolveStatus.NumericalFailure, solution.Status);
        Assert.Contains("limit of this precision", solution.Warnings[^1]);
        Assert.InRange(solution.Iterations, 1, 5000);
        Assert.True(solution.Bound <= DenoiseSolver(Picture(32), 1).Solve(new SolveOptions { Tolerance = 1e-10 }).Objective);
    }
}
