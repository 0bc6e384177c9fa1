namespace PrePdhg.Automatic.Tests.Matrices;

/// <summary>Holds the methods for matrices to optimality conditions and dual values that plain loops work out.</summary>
public class RegressionTests
{
    private static readonly SolveOptions Tight = new() { Tolerance = 1e-10 };

    public static TheoryData<int, int, bool, bool> Shapes => new()
    {
        { 120, 15, false, false }, { 120, 15, false, true }, { 30, 200, false, false }, { 30, 200, false, true }, { 300, 80, true, true }, { 80, 700, true, false },
    };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void TheLassoMeetsItsConditions(int rows, int columns, bool isSparse, bool hasIntercept) =>
        AssertSparseFit(new Table(rows, columns, isSparse), hasIntercept, table => SquaredL2.Around(table.Values), (table, i, score) => score - table.Values[i]);

    [Theory]
    [MemberData(nameof(Shapes))]
    public void SoDoesLogisticRegression(int rows, int columns, bool isSparse, bool hasIntercept) =>
        AssertSparseFit(new Table(rows, columns, isSparse), hasIntercept, table => Logistic(table.Labels), (table, i, score) => -table.Labels[i] / (1 + Math.Exp(table.Labels[i] * score)));

    [Theory]
    [MemberData(nameof(Shapes))]
    public void SoDoesHuberRegression(int rows, int columns, bool isSparse, bool hasIntercept) =>
        AssertSparseFit(new Table(rows, columns, isSparse), hasIntercept, table => Huber(0.02).Around(table.Values), (table, i, score) => Math.Clamp((score - table.Values[i]) / 0.02, -1, 1));

    [Theory]
    [MemberData(nameof(Shapes))]
    public void AnSvmReachesItsDualValue(int rows, int columns, bool isSparse, bool hasIntercept)
    {
        var table = new Table(rows, columns, isSparse);
        Solution<double> solution = Certified(Problem.Over(columns).F(SquaredL2).G(MapOf(table, hasIntercept) >> Hinge(table.Labels)), new SolveOptions());
        double[] z = [.. solution.Duals[0]];
        double[] weights = [.. z.Zip(table.Labels, (slope, label) => -slope * label)];
        double primal = solution.X.Sum(x => x * x / 2) + ScoresOf(table, solution).Zip(table.Labels, (score, label) => Math.Max(1 - (label * score), 0)).Sum();

        Assert.All(weights, weight => Assert.InRange(weight, 0, 1));
        Assert.True(!hasIntercept || Math.Abs(z.Sum()) <= 1e-9 * weights.Sum());
        Assert.Equal(primal, weights.Sum() - table.Pull(z).Sum(pull => pull * pull / 2), 1.1e-6 * primal);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void MedianRegressionAgreesWithTheSimplexMethod(bool isSparse)
    {
        var table = new Table(150, 20, isSparse);
        using var oracle = new Oracle.LinearProgram(21);
        foreach ((int i, double value) in table.Values.Index()) oracle.AddMaximum(1, [([.. table.Row(i), 1], 1, -value), ([.. table.Row(i), 1], -1, value)]);
        double optimum = oracle.Solve().Optimum;
        Assert.Equal(optimum, Certified(Problem.Over(20).G(table.A + Intercept >> L1.Around(table.Values)), new SolveOptions()).Objective, 1e-6 * optimum);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void NonNegativeLeastSquaresMeetsItsConditions(bool isSparse)
    {
        var table = new Table(200, 40, isSparse);
        double[] x = [.. Certified(Problem.Over(40).F(NonNegative).G(table.A >> SquaredL2.Around(table.Values)), Tight).X];
        double[] slopes = table.Pull([.. table.Scores(x).Zip(table.Values, (score, value) => score - value)]);
        double slack = 1e-8 * table.Pull(table.Values).Max(Math.Abs);
        Assert.All(x.Zip(slopes), each => Assert.True(each.First >= 0 && each.Second >= -slack && (each.First == 0 || each.Second <= slack)));
    }

    [Fact]
    public void AnExactFitIsSolved()
    {
        var table = new Table(20, 60, isSparse: false);
        foreach (ConvexFunction loss in (ConvexFunction[])[SquaredL2, L1])
        {
            Solution<double> solution = Problem.Over(60).G(table.A >> loss.Around(table.Values)).Interpret().Solve();
            Assert.Equal(SolveStatus.Solved, solution.Status);
            Assert.All(table.Scores([.. solution.X]).Zip(table.Values), each => Assert.Equal(each.Second, each.First, 1e-9));
        }
    }

    [Fact]
    public void TheOtherMethodsAndSinglePrecisionFindTheSameIntercept()
    {
        var table = new Table(40, 5, isSparse: false, correlation: 0, decades: 0);
        Problem problem = Problem.Over(5).F(0.1 * L1).Smooth(table.A + Intercept >> SquaredL2.Around(table.Values));
        double intercept = Certified(problem, Tight).Variables[1][0];
        foreach (Method method in (Method[])[Method.Pdhg(), Method.DiagonalPdhg, Method.Pdfp(), Method.Admm(form: AdmmForm.ThreeSubproblems)])
        {
            Assert.Equal(intercept, problem.By(method).Interpret().Solve(Tight with { Start = Start.At(new double[5]) }).Variables[1][0], 1e-4);
        }

        Assert.Equal(intercept, problem.Interpret<float>().Solve().Variables[1][0], 1e-2);
    }

    [Fact]
    public void AnInterceptOutOfPlaceIsToldWhereItGoes()
    {
        LinearOperator a = new Table(6, 3, isSparse: false).A;
        Problem[] problems = [Problem.Over(3).G(Intercept >> L1), Problem.Over(3).F(LeastSquares(a + Intercept, 1)), Problem.Over(6).G((a + Intercept).Adjoint >> L1)];
        Assert.All(problems, problem => Assert.Contains("Matrix(a) + Intercept >>", Assert.Throws<ArgumentException>(problem.Interpret).Message));
    }

    [Fact]
    public void ThreadsAndEarlierSolvesChangeNoBit()
    {
        var table = new Table(1500, 700, isSparse: true);
        Solver<double> solver = Problem.Over(700).F(L1).G(table.A + Intercept >> Logistic(table.Labels)).Interpret();
        Solution<double> first = solver.Solve(new SolveOptions { Threads = 1 });
        Assert.Equal(SolveStatus.Solved, first.Status);
        Assert.Equal([.. first.X], solver.Solve(new SolveOptions { Threads = 3 }).X.ToArray());
        Assert.InRange(solver.Solve(new SolveOptions { Start = Start.From(first) }).Iterations, 0, first.Iterations / 2);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void ASolveThatIsCutShortSaysSoAndKeepsItsBoundTrue(int iterations)
    {
        var table = new Table(60, 90, isSparse: false);
        foreach (ConvexFunction loss in (ConvexFunction[])[SquaredL2, L1])
        {
            Solver<double> solver = Problem.Over(90).F(0.01 * L1).G(table.A >> loss.Around(table.Values)).Interpret();
            Solution<double> early = solver.Solve(new SolveOptions { MaxIterations = iterations });
            Assert.Equal((SolveStatus.IterationLimit, iterations), (early.Status, early.Iterations));
            Assert.InRange(solver.Solve().Objective, early.Bound, early.Objective);
        }
    }

    private static LinearOperator MapOf(Table table, bool hasIntercept) => hasIntercept ? table.A + Intercept : table.A;

    private static double[] ScoresOf(Table table, Solution<double> solution) =>
        [.. table.Scores([.. solution.X]).Select(score => score + (solution.Variables.Count > 1 ? solution.Variables[1][0] : 0))];

    private static Solution<double> Certified(Problem problem, SolveOptions options)
    {
        Solution<double> solution = problem.Interpret().Solve(options);
        Assert.Equal((SolveStatus.Solved, StoppingRule.CertifiedGap), (solution.Status, solution.Rule));
        Assert.InRange(solution.Iterations, 1, 3000);
        return solution;
    }

    private static void AssertSparseFit(Table table, bool hasIntercept, Func<Table, ConvexFunction> loss, Func<Table, int, double, double> slope)
    {
        const double Lambda = 0.2;
        Solution<double> solution = Certified(Problem.Over(table.Columns).F(Lambda * L1).G(MapOf(table, hasIntercept) >> loss(table)), Tight);
        double[] slopes = [.. ScoresOf(table, solution).Select((score, i) => slope(table, i, score))];
        Assert.Contains(solution.X, x => x != 0);
        Assert.True(!hasIntercept || Math.Abs(slopes.Sum()) < 1e-4);
        foreach ((double x, double pull) in solution.X.Zip(table.Pull(slopes)))
        {
            Assert.Equal(x == 0 ? Math.Clamp(pull, -Lambda, Lambda) : -Math.Sign(x) * Lambda, pull, 1e-3 * Lambda);
        }
    }
}
