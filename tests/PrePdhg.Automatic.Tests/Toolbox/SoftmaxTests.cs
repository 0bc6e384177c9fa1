using static PrePdhg.Automatic.Tests.Toolbox.Draws;

namespace PrePdhg.Automatic.Tests.Toolbox;

/// <summary>Newton's method on multinomial regressions, against the optimum that a named method proves by other means.</summary>
public sealed class SoftmaxTests
{
    private const int Classes = 3, Rows = 60, Features = 5;

    private static readonly Dictionary<string, ConvexFunction> Penalties = new()
    {
        ["ridge"] = 0.1 * SquaredL2,
        ["lasso"] = 0.8 * L1,
        ["elastic net"] = ElasticNet(0.5, 0.2),
        ["positive"] = NonNegative + Linear(0.3),
        ["none"] = Linear(0),
    };

    public static TheoryData<string> Names => [.. Penalties.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void APenaltyIsProvenInAFewSteps(string name)
    {
        var draws = new Draws(3);
        Tensor<double> features = Tensor.Create(draws.Next(Rows * Features), [Rows, Features]);
        double[] weights = [.. draws.Next(Rows).Select(entry => Math.Max(entry + 0.8, 0))];
        double[] noise = draws.Next(Rows);
        int LabelOf(int row) => Math.Clamp((int)(1.5 + features[row, 0] + noise[row]), 0, Classes - 1);
        double[] minusOneHot = [.. Enumerable.Range(0, Classes * Rows).Select(e => LabelOf(e % Rows) == e / Rows ? -1.0 : 0)];
        Variable w = Variable.Over(Classes, Features), b = Variable.Over(Classes, 1);
        Problem problem = Problem.Over(w, b).F(w >> Penalties[name])
            .G((w >> MatrixAlong(features, 1)) + (b >> BroadcastTo(Classes, Rows)) >> (Values)weights * (LogSumExp + Linear(minusOneHot)));
        var tight = new SolveOptions { Tolerance = 0, MaxIterations = 1500 };
        double optimum = problem.By(Method.DiagonalPdhg).Interpret().Solve(tight).Objective;

        Solution<double> solution = problem.Interpret().Solve();

        AssertProves(optimum, solution);
        Assert.InRange(solution.Iterations, 1, 25);
        AssertProves(optimum, problem.Interpret<float>().Solve(), 1e-4);
    }

    [Fact]
    public void WithoutACostItFallsForEver() =>
        Assert.Equal(SolveStatus.Unbounded, Problem.Over(3).G(LogSumExp).Interpret().Solve().Status);
}
