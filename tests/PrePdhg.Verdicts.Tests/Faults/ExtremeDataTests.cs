using static PrePdhg.Verdicts.Tests.Answers;

namespace PrePdhg.Verdicts.Tests;

/// <summary>Weights, kernels and functions under which rounding is worth far more than it usually is.</summary>
public class ExtremeDataTests
{
    [Theory]
    [InlineData(4, 1e6)]
    [InlineData(3000, 1e9)]
    [InlineData(263_000, 1e11)]
    public void AHeavyWeightShowsTheRoundingOfItsEntry(int count, double heavy)
    {
        double[] b = [.. Enumerable.Range(0, count).Select(i => Numbers(0.1, 0.2, 0.3, 0.1)[i % 4])];
        double[] weights = [.. b.Select((_, i) => i == count / 8 * 4 ? heavy : 1)];
        Problem problem = Problem.Over(count).F(weights * L1.Around(b)).G(Gradient1D >> 0.1 * L1);

        Solution<float> solution = problem.Interpret<float>().Solve(new SolveOptions { MaxIterations = 20 });

        double[] x = [.. solution.X.Select(entry => (double)entry)];
        double variation = x.Zip(x.Skip(1), (entry, next) => Math.Abs(next - entry)).Sum();
        double worth = x.Select((entry, i) => weights[i] * Math.Abs(entry - b[i])).Sum() + (0.1 * variation);
        Assert.Equal(worth, solution.Objective, 1e-5 * worth);
        Assert.InRange(solution.Bound, double.NegativeInfinity, 0.01 * count * (1 + 1e-12));
        Assert.NotEqual(SolveStatus.Solved, solution.Status);
    }

    [Theory]
    [InlineData(1e-15, 30, 8)]
    [InlineData(1e-15, 20, 40)]
    [InlineData(1e-15, 200, 5)]
    [InlineData(1e-18, 30, 8)]
    [InlineData(1e-12, 30, 8)]
    public void AFaintPenaltyOnSeparableLabelsHasATrueBound(double lambda, int rows, int columns)
    {
        double[][] a = [.. Noisy(new double[rows * columns], 1).Chunk(columns)];
        double[] labels = [.. a.Select(row => row[0] + row[1] > 0 ? 1.0 : -1)];
        Problem problem = Problem.Over(columns).F(lambda * L1).G(Rows(a) >> Logistic(labels));
        double Worth(Solution<double> solution) => (lambda * solution.X.Sum(Math.Abs))
            + a.Zip(labels, (row, label) => Math.Exp(-label * row.Zip(solution.X, (entry, x) => entry * x).Sum())).Sum();

        Solution<double> usual = problem.Interpret().Solve();
        var again = new SolveOptions { Start = Start.From(usual), Tolerance = 1e-14, MaxIterations = 40 };
        Solution<double> byScheme = problem.By(Method.DiagonalPdhg).Interpret().Solve(again);

        // For losses this small, log(1 + t) is t.
        Assert.InRange(Math.Max(usual.Bound, byScheme.Bound), 0, Worth(usual) * (1 + 1e-12));
        Assert.Equal(Worth(usual), usual.Objective, 1e-9 * usual.Objective);
        Assert.Equal(SolveStatus.Solved, usual.Status);
    }

    [Theory]
    [InlineData(12, 13, 44)]
    [InlineData(24, 27, 30)]
    [InlineData(24, 27, 44)]
    [InlineData(90, 92, 44)]
    public void AKernelThatAllButLosesConstantsHasATrueBound(int height, int width, int power)
    {
        double[] b = [.. Enumerable.Range(0, height * width).Select(i => 0.5 + (0.1 * Math.Sin((double)i * i)))];
        Problem problem = Problem.Over(height, width)
            .G(Convolution(Numbers(1, Math.Pow(2, -power) - 1)) >> SquaredL2.Around(Tensor.Create(b, [height, width])))
            .G(Gradient2D >> L21);

        // A named method has no bounds but the audit's.
        Solution<double> solution = problem.By(Method.DiagonalPdhg).Interpret().Solve(new SolveOptions { MaxIterations = 150 });

        double mean = b.Average();
        double ofAConstant = b.Sum(entry => (entry - mean) * (entry - mean)) / 2;
        Assert.InRange(solution.Bound, double.NegativeInfinity, ofAConstant);
        Assert.True(solution.Status != SolveStatus.Solved || solution.Objective <= 1.0001 * ofAConstant, solution.ToString());
    }

    [Theory]
    [InlineData(6)]
    [InlineData(12)]
    public void ASparsePrecisionMatrixIsFound(int side)
    {
        double[][] samples = [.. Noisy(new double[side * 50], 1.5).Chunk(50)];
        double[] s = [.. samples.SelectMany(row => samples.Select(other => row.Zip(other, (a, b) => a * b).Average()))];
        var covariance = Tensor.Create(s, [side, side]);
        ConvexFunction logDet = WholeArray(new MinusLogDet(side));
        Problem[] problems =
        [
            Problem.Over(side, side).F(logDet).G(Linear(covariance) + (0.1 * L1)),
            Problem.Over(side, side).F(logDet + Linear(covariance)).G(0.1 * L1),
            Problem.Over(side, side).F(Linear(covariance) + (0.1 * L1)).G(logDet),
            Problem.Over(side, side).F(logDet).G(Linear(covariance)).G(0.1 * L1),
        ];

        var options = new SolveOptions { MaxIterations = 300 };
        Solution<double>[] solutions = Array.ConvertAll(problems, problem => problem.Interpret().Solve(options));

        // At the optimum X⁻¹ − S is a subgradient of the penalty, so ⟨S, X⟩ + 0.1‖X‖₁ = ⟨X⁻¹, X⟩.
        Assert.All(solutions, solution =>
        {
            Assert.True(solution.Status == SolveStatus.Solved, solution.ToString());
            Assert.Equal(side, solution.X.Zip(s, (x, entry) => (entry * x) + (0.1 * Math.Abs(x))).Sum(), 1e-3 * side);
            Assert.Equal(solutions[0].Objective, solution.Objective, 1e-5 * side);
            Assert.Equal(solution.IsProven, !solution.Warnings.Any(warning => warning.Contains("no bound", StringComparison.Ordinal)));
        });
    }
}
