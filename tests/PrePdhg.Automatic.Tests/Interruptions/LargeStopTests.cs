namespace PrePdhg.Automatic.Tests.Interruptions;

public class LargeStopTests
{
    // The audit of this point outlasts the time that a stopped solve has for its evidence.
    [Fact]
    public void ACancelledProgramReturnsAPoint()
    {
        SmallProblem covering = SmallProblem.Covering(300_000, double.PositiveInfinity, cost: 1, SolveStatus.Solved);
        using var source = new CancellationTokenSource();
        var options = new SolveOptions { Progress = new Listener(_ => source.Cancel()) };
        Solution<double> stopped = covering.Problem.Interpret().Solve(options, source.Token);

        Assert.Equal(SolveStatus.Cancelled, stopped.Status);
        Assert.Equal(covering.Objective([.. stopped.X]), stopped.Objective, 1e-6);
        Assert.Equal(299_999, stopped.Duals[0].FlattenedLength);
    }

    // Raw years to the fourth power are parallel to thirteen digits.
    [Theory]
    [InlineData(300)]
    [InlineData(3000)]
    public void ABadlyScaledRegressionIsNoWorseThanZero(int iterations)
    {
        const int Rows = 1200;
        const int Dummies = 600;
        double Entry(int i, int j) => j < Dummies ? (i % Dummies == j ? 1 : 0) : Math.Pow(1990 + (i % 31), j - Dummies);
        Tensor<double> a = Samples.Of(Rows, Dummies + 5, Entry);
        double[] b = [.. Samples.Noise(Rows, 1, seed: 1)];
        Problem problem = Problem.Over(Dummies + 5).G(Matrix(a) >> SquaredL2.Around(b));
        Solution<double> stopped = problem.Interpret().Solve(new SolveOptions { MaxIterations = iterations });

        double[] image = [.. Matrix(a).Apply(stopped.X)];
        double truth = Math.Pow(TensorPrimitives.Distance<double>(image, b), 2) / 2;
        Assert.InRange(truth, 0, TensorPrimitives.SumOfSquares<double>(b) / 2);
        Assert.Equal(truth, stopped.Objective, 1e-3 * truth);
    }
}
