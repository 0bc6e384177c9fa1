namespace PrePdhg.Automatic.Tests.Matrices;

/// <summary>Operators with few entries reach the factored methods, and so do regressions on which sweeps crawl.</summary>
public class FewEntriesTests
{
    private static readonly SolveOptions Soon = new() { MaxIterations = 1000 };

    [Theory]
    [InlineData(2, 50)]
    [InlineData(3, 1000)]
    [InlineData(4, 20_000)]
    public void ATrendFilterEndsAsItsMatrixDoes(int order, double lambda)
    {
        double[] signal = Trend(2000);
        (int Offset, double Weight)[] taps = Differences(order);
        Problem fit = Problem.Over(signal.Length).F(SquaredL2.Around(signal));
        Solution<double> byStencil = fit.G(Stencil(taps) >> lambda * L1).Interpret().Solve(Soon);
        Solution<double> byMatrix = fit.G(Matrix(Banded(signal.Length, taps)) >> lambda * L1).Interpret().Solve(Soon);

        Assert.Equal((SolveStatus.Solved, true), (byStencil.Status, byStencil.IsProven));
        Assert.Equal(byMatrix.Objective, byStencil.Objective, 2e-6 * byMatrix.Objective);
    }

    [Fact]
    public void ASmootherAcrossAGapMeetsItsNormalEquations()
    {
        const double Lambda = 1e6;
        double[] signal = Trend(600);
        double[] known = [.. signal.Select((_, index) => index is >= 150 and < 450 ? 0.0 : 1)];
        LinearOperator second = Stencil(Differences(2));
        Problem problem = Problem.Over(600).F(known * SquaredL2.Around(signal)).G(second >> Lambda * SquaredL2);
        Solution<double> solution = problem.Interpret().Solve(Soon);

        Assert.Equal(SolveStatus.Solved, solution.Status);
        (double[] x, double[] bending) = ([.. solution.X], [.. (second >> second.Adjoint).Apply(solution.X)]);
        Assert.All(Enumerable.Range(0, 600), i => Assert.Equal(0, (known[i] * (x[i] - signal[i])) + (Lambda * bending[i]), 1e-5));
    }

    // With squared distances as costs, the mass moves in its order, which here is each point by three places.
    [Fact]
    public void TransportByMarginalSumsIsALinearProgram()
    {
        const int Points = 40;
        Tensor<double> costs = Samples.Of(Points, Points, (from, to) => Math.Pow(to + 3 - from, 2));
        Problem problem = Problem.Over(Points, Points).F(Linear(costs) + NonNegative).Constraint(SumAlong(0), 1).Constraint(SumAlong(1), 1);
        Solver<double> solver = problem.Interpret();
        Solution<double> solution = solver.Solve(Soon);

        Assert.Contains("interior-point", solver.Explain(), StringComparison.Ordinal);
        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.Equal(9 * Points, solution.Objective, 1e-5 * 9 * Points);
    }

    [Theory]
    [InlineData(16, true)]
    [InlineData(17, false)]
    public void OnlyANarrowGridIsWrittenOut(int width, bool isWritten)
    {
        Problem problem = Problem.Over(90, width).F(SquaredL2.Around(Samples.Noise(90, width, seed: 1))).G(Gradient2D >> L1);
        Solver<double> solver = problem.Interpret();

        Assert.Equal(isWritten, solver.Explain().Contains("interior-point", StringComparison.Ordinal));
        Assert.True(solver.Solve().IsProven);
    }

    [Fact]
    public void ALassoOnRandomWalksMeetsItsOptimalityConditions()
    {
        const int Rows = 150, Columns = 500;
        var random = new Random(1);
        double walk = 0;
        Tensor<double> a = Samples.Of(Rows, Columns, (_, column) => walk = (column == 0 ? 0 : walk) + random.NextDouble() - 0.5);
        double[] b = [.. Enumerable.Range(0, Rows).Select(row => a[row, 100] - a[row, 350] + random.NextDouble())];
        Problem problem = Problem.Over(Columns).F(0.05 * L1).G(Matrix(a) >> SquaredL2.Around(b));
        Solution<double> solution = problem.Interpret().Solve(new SolveOptions { Tolerance = 1e-8, MaxIterations = 5000 });

        Assert.Equal((SolveStatus.Solved, StoppingRule.CertifiedGap), (solution.Status, solution.Rule));
        Tensor<double> residual = Tensor.Subtract<double>(Tensor.Create(b), Matrix(a).Apply(solution.X));
        Assert.All(Matrix(a).Adjoint.Apply(residual).Zip(solution.X), entry =>
            Assert.Equal(entry.Second == 0 ? Math.Clamp(entry.First, -0.05, 0.05) : Math.CopySign(0.05, entry.Second), entry.First, 1e-5));
    }

    private static double[] Trend(int length)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, length).Select(k => Math.Sin(12.0 * k / length) + (0.5 * random.NextDouble()))];
    }

    private static (int Offset, double Weight)[] Differences(int order)
    {
        double[] weights = [1];
        for (int k = 0; k < order; k++) weights = [.. weights.Prepend(0).Zip(weights.Append(0), (before, own) => before - own)];
        return [.. weights.Index()];
    }

    private static SparseMatrix Banded(int length, (int Offset, double Weight)[] taps)
    {
        int[] rows = [.. Enumerable.Range(0, length - taps.Length + 1)];
        return SparseMatrix.FromRows(
            length,
            [.. rows.Append(rows.Length).Select(row => row * taps.Length)],
            [.. rows.SelectMany(row => taps.Select(tap => row + tap.Offset))],
            [.. rows.SelectMany(_ => taps.Select(tap => tap.Weight))]);
    }
}
