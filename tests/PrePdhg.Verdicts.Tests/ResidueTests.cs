using static PrePdhg.Functions;
using static PrePdhg.Operators;

namespace PrePdhg.Verdicts.Tests;

/// <summary>Starts that meet a constraint but for rounding.</summary>
public class ResidueTests
{
    [Theory]
    [InlineData(1000, 1, false)]
    [InlineData(1024, 1, false)]
    [InlineData(777, 0.3, false)]
    [InlineData(1000, 1, true)]
    [InlineData(1531, 7, true)]
    public void ABudgetIsSharedOutWhateverTheCount(int count, double budget, bool isSingle)
    {
        double[] costs = [.. Enumerable.Range(0, count).Select(i => -0.1 * i / count)];
        Problem problem = Problem.Over(count).F(NonNegative + Linear(costs)).G(SquaredL2).Constraint(SumAlong(0), budget);
        var options = new SolveOptions { MaxIterations = 5000, Tolerance = 1e-4 };

        (SolveStatus status, double objective) = isSingle
            ? Outcome(problem.Interpret<float>().Solve(options))
            : Outcome(problem.Interpret().Solve(options));

        double optimum = WaterFilling(costs, budget);
        Assert.Equal(SolveStatus.Solved, status);
        Assert.Equal(optimum, objective, 1e-3 * Math.Abs(optimum));
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(777)]
    public void ALongOnlyPortfolioLeavesItsEvenStart(int assets)
    {
        double[] noise = Answers.Noisy(new double[6 * assets], 1);
        double[] losses = [.. noise[..assets].Select(entry => (0.05 * entry) - 0.1)];
        Problem risk = Problem.Over(assets).G(SquaredL2).G(Matrix(Tensor.Create(noise[assets..], [5, assets])) >> SquaredL2);

        Solution<double> onSimplex = risk.F(Simplex() + Linear(losses)).Interpret().Solve();
        Solution<double> byConstraint = risk.F(NonNegative + Linear(losses)).Constraint(SumAlong(0), 1).Interpret().Solve();

        Assert.True(onSimplex.IsProven && byConstraint.IsProven);
        Assert.Equal(onSimplex.Objective, byConstraint.Objective, 1e-5 * Math.Abs(onSimplex.Objective));
        Assert.InRange(byConstraint.Iterations, 1, 2000);
    }

    private static (SolveStatus Status, double Objective) Outcome<T>(Solution<T> solution)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T> => (solution.Status, solution.Objective);

    // The solution is max(level − cost, 0), at the level that spends the budget.
    private static double WaterFilling(double[] costs, double budget)
    {
        double[] sorted = [.. costs.Order()];
        double level = Enumerable.Range(1, costs.Length).Min(active => (budget + sorted.Take(active).Sum()) / active);
        return costs.Where(cost => cost < level).Sum(cost => (level - cost) * (level + cost) / 2);
    }
}
