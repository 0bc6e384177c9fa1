using PrePdhg.Automatic.Tests.Matrices;

namespace PrePdhg.Automatic.Tests.Interruptions;

/// <summary>A small problem for each algorithm, and for each way in which one hands over to another.</summary>
/// <param name="Problem">Its declaration.</param>
/// <param name="Objective">Its objective by plain loops, on all variables end to end.</param>
/// <param name="Algorithm">The first that its explanation must name.</param>
/// <param name="Status">How it ends.</param>
internal sealed record SmallProblem(
    Problem Problem, Func<double[], double> Objective, string Algorithm, SolveStatus Status = SolveStatus.Solved)
{
    private static readonly Dictionary<string, Func<SmallProblem>> All = new()
    {
        ["lasso"] = Lasso,
        ["logistic regression"] = LogisticRegression,
        ["support vectors"] = SupportVectors,
        ["median regression"] = () => MedianRegression(14, 4),
        ["covering"] = () => Covering(8, upper: 2, cost: 1, SolveStatus.Solved),
        ["infeasible"] = () => Covering(4, upper: 0.4, cost: 1, SolveStatus.Infeasible),
        ["unbounded"] = () => Covering(4, upper: double.PositiveInfinity, cost: -1, SolveStatus.Unbounded),
        ["picture"] = Picture,
        ["multigrid"] = Cycles,
        ["transport"] = Transport,
        ["signal"] = Signal,
        ["cone"] = Cone,
        ["softmax"] = Softmax,
        ["parallel columns"] = ParallelColumns,
    };

    public static TheoryData<string> Names => [.. All.Keys];

    /// <summary>Whether every point that its algorithms measure is feasible, and has its true objective reported.</summary>
    public bool RanksByObjective { get; init; }

    public static SmallProblem Named(string name) => All[name]();

    /// <summary>From about 300 columns on, a primal-dual scheme runs before the interior-point method.</summary>
    public static SmallProblem MedianRegression(int rows, int columns)
    {
        var table = new Table(rows, columns, isSparse: false);
        Problem problem = Problem.Over(columns).G(table.A >> L1.Around(table.Values));
        double Objective(double[] x) => table.Scores(x).Zip(table.Values, (score, value) => Math.Abs(score - value)).Sum();
        return new(problem, Objective, "the interior-point method") { RanksByObjective = true };
    }

    /// <summary>The least sum of x in which any two neighbours add up to at least 1.</summary>
    public static SmallProblem Covering(int size, double upper, double cost, SolveStatus status)
    {
        int[] starts = [.. Enumerable.Range(0, size).Select(row => 2 * row)];
        int[] columns = [.. Enumerable.Range(0, 2 * (size - 1)).Select(entry => (entry + 1) / 2)];
        var pairs = SparseMatrix.FromRows(size, starts, columns, Array.ConvertAll(columns, _ => 1.0));
        Problem problem = Problem.Over(size).F(Linear(cost) + Box(0, upper)).G(Matrix(pairs) >> Box(1, double.PositiveInfinity));
        return new(problem, x => cost * x.Sum(), "the interior-point method", status);
    }

    private static SmallProblem Lasso()
    {
        var table = new Table(12, 20, isSparse: false, correlation: 0.5, decades: 0.5);
        Problem problem = Problem.Over(20).F(0.1 * L1).G(table.A >> SquaredL2.Around(table.Values));
        double Objective(double[] x) =>
            (0.1 * x.Sum(Math.Abs)) + (Math.Pow(TensorPrimitives.Distance<double>(table.Scores(x), table.Values), 2) / 2);
        return new(problem, Objective, "coordinate descent on x") { RanksByObjective = true };
    }

    private static SmallProblem LogisticRegression()
    {
        var table = new Table(16, 6, isSparse: false, correlation: 0.2, decades: 0.5);
        Problem problem = Problem.Over(6).F(0.1 * L1).G(table.A >> Logistic(table.Labels));
        double Loss(double score, double label) => Math.Log(1 + Math.Exp(-label * score));
        double Objective(double[] x) => (0.1 * x.Sum(Math.Abs)) + table.Scores(x).Zip(table.Labels, Loss).Sum();
        return new(problem, Objective, "coordinate descent on x") { RanksByObjective = true };
    }

    private static SmallProblem SupportVectors()
    {
        var table = new Table(16, 6, isSparse: false, correlation: 0.2, decades: 0.5);
        Problem problem = Problem.Over(6).F(SquaredL2).G(table.A + Intercept >> Hinge(table.Labels));
        double Objective(double[] x) => (TensorPrimitives.SumOfSquares<double>(x.AsSpan(..6)) / 2)
            + table.Scores(x[..6]).Zip(table.Labels, (score, label) => Math.Max(1 - (label * (score + x[6])), 0)).Sum();
        return new(problem, Objective, "coordinate descent on z");
    }

    private static SmallProblem Picture()
    {
        Tensor<double> noisy = Samples.Picture(6);
        Problem problem = Problem.Over(6, 6).F(0.9 * L1.Around(noisy)).G(Gradient2D >> L1);
        return new(problem, x => Samples.TvL1(Tensor.Create(x, [6, 6]), noisy, 0.9), "iPrePDHG") { RanksByObjective = true };
    }

    private static SmallProblem Cycles() =>
        Picture() with { Problem = Picture().Problem.M1(Metric.Multigrid), Algorithm = "relaxed PDHG with a multigrid metric" };

    private static SmallProblem Transport()
    {
        Problem problem = Problem.Over(2, 5, 5).F(L1).Constraint(Divergence2D, Samples.Dipole(5, 2));
        return new(problem, x => x.Sum(Math.Abs), "PrePDHG with Halpern restarts");
    }

    private static SmallProblem Signal()
    {
        double[] noisy = [.. Samples.Noise(3, 20, seed: 1)];
        Problem problem = Problem.Over(3, 20).F(4 * SquaredL2.Around(Tensor.Create(noisy, [3, 20]))).G(Gradient1D >> L1);
        double Objective(double[] x) => (2 * Math.Pow(TensorPrimitives.Distance<double>(x, noisy), 2))
            + x.Chunk(20).Sum(row => row.Zip(row.Skip(1), (left, right) => Math.Abs(right - left)).Sum());
        return new(problem, Objective, "dynamic programming") { RanksByObjective = true };
    }

    private static SmallProblem Cone()
    {
        var table = new Table(8, 3, isSparse: false);
        Problem problem = Problem.Over(3).G(table.A >> L2.Around(table.Values));
        return new(problem, x => TensorPrimitives.Distance<double>(table.Scores(x), table.Values), "the interior-point method");
    }

    private static SmallProblem Softmax()
    {
        var table = new Table(8, 3, isSparse: false, correlation: 0.2, decades: 0.5);
        Problem problem = Problem.Over(3).F(SquaredL2).G(table.A >> LogSumExp.Around(Array.ConvertAll(table.Values, value => -value)));
        double Objective(double[] x) => (TensorPrimitives.SumOfSquares<double>(x) / 2)
            + Math.Log(table.Scores(x).Zip(table.Values, (score, value) => Math.Exp(score + value)).Sum());
        return new(problem, Objective, "Newton's method with conjugate gradients") { RanksByObjective = true };
    }

    // No method for matrices takes a sum of norms along an axis, and a diagonal metric cannot tell these columns apart.
    private static SmallProblem ParallelColumns()
    {
        var table = new Table(5, 3, isSparse: false, correlation: 0.9999, decades: 0);
        Problem problem = Problem.Over(3).G(table.A >> L21.Around(table.Values));
        return new(problem, x => TensorPrimitives.Distance<double>(table.Scores(x), table.Values), "diagonal PDHG");
    }
}
