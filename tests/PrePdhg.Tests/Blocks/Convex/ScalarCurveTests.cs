using System.Numerics;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.Blocks;

/// <summary>A function of one number reaches the methods for matrices. Each optimum is planted through its optimality conditions.</summary>
public class ScalarCurveTests
{
    private const int Rows = 60;
    private const int Columns = 20;
    private const double Tolerance = 1e-8;

    private static readonly Dictionary<string, Curve> Curves = new()
    {
        ["PositivePart"] = new(NewBlocks.PositivePart, y => Math.Max(y, 0), t => Kinked(t, 0, 1)),
        ["TwiceAbsolute"] = new(NewBlocks.TwiceAbsolute, y => 2 * Math.Abs(y), t => Kinked(t, -2, 2)),
        ["SquaredHinge"] = new(NewBlocks.SquaredHinge, y => Math.Pow(Math.Max(1 - y, 0), 2) / 2, t => (3 * t, Math.Min((3 * t) - 1, 0))),
        ["Exponential"] = new(SumExp, Math.Exp, t => (5 * t, Math.Exp(5 * t))),
        ["Entropy"] = new(NegativeEntropy, y => y * Math.Log(y), t => (Math.Exp(5 * t), 1 + (5 * t))),
        ["LogBarrier"] = new(LogBarrier, y => -Math.Log(y), t => (Math.Exp(3 * t), -Math.Exp(-3 * t))),
        ["Poisson"] = new(Poisson(3), y => y - 3 + (3 * Math.Log(3 / y)), t => (3 * Math.Exp(2 * t), 1 - Math.Exp(-2 * t))),
        ["Poisson of nothing"] = new(Poisson(0), y => y, t => t < 0 ? (0, 1 + t) : (t, 1)),
        ["Logistic"] = new(Logistic(-1), y => Math.Log(1 + Math.Exp(y)), t => (8 * t, 1 / (1 + Math.Exp(-8 * t)))),
    };

    public static TheoryData<string> Names => [.. Curves.Keys];

    public static TheoryData<string> FiniteAndSmooth => ["SquaredHinge", "Exponential", "Logistic"];

    [Theory]
    [MemberData(nameof(Names))]
    public void AsFBesideASmoothLossItGetsCoordinateDescent(string name) =>
        ForAllSeeds(seed => Solve<double>(seed, Curves[name], Square, "coordinate", mostIterations: 400));

    [Theory]
    [MemberData(nameof(FiniteAndSmooth))]
    public void AsASmoothLossItGetsCoordinateDescent(string name) =>
        ForAllSeeds(seed => Solve<double>(seed, Absolute, Curves[name], "coordinate", mostIterations: 1500));

    [Theory]
    [MemberData(nameof(Names))]
    public void AsFBesideKinksItGetsTheInteriorPointMethod(string name) =>
        ForAllSeeds(seed => Solve<double>(seed, Curves[name], Absolute, "interior", mostIterations: 60));

    [Theory]
    [MemberData(nameof(Names))]
    public void AsGBesideKinksItGetsTheInteriorPointMethod(string name) =>
        ForAllSeeds(seed => Solve<double>(seed, Absolute, Curves[name], "interior", mostIterations: 60, hasKinkedRows: true));

    [Theory]
    [MemberData(nameof(Names))]
    public void ItIsSolvedInSinglePrecision(string name)
    {
        Solve<float>(1, Curves[name], Square, "coordinate", mostIterations: 400);
        Solve<float>(1, Absolute, Curves[name], "interior", mostIterations: 60, hasKinkedRows: true);
    }

    // Gibbs: the distribution with the most entropy for its moments is exp(Aᵀz − 1), whose entries here span 17 decades.
    [Fact]
    public void MaximumEntropyIsAGibbsDistribution()
    {
        double[] a = [.. Enumerable.Range(0, 3 * 200).Select(k => Math.Pow((k % 200 / 50.0) - 2, k / 200))];
        double[] gibbs = [.. Pull(a, [-1, 4, -6]).Select(slope => Math.Exp(slope - 1))];
        Problem problem = Problem.Over(200).F(NegativeEntropy).Constraint(Matrix(Shaped(a, 3, 200)), Push(a, gibbs));
        Solution<double> solution = problem.Interpret().Solve(new SolveOptions { Tolerance = Tolerance, MaxIterations = 60 });

        Assert.Equal(SolveStatus.Solved, solution.Status);
        Close(gibbs.Sum(p => p * Math.Log(p)), solution.Objective, 10 * Tolerance);
        Close(gibbs, solution.X, 1e-4);
    }

    // Each entry is on its own, at the soft threshold of b clipped to the box.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ASteeperKinkInABoxHasATrueBound(bool isNamedMethod)
    {
        double[] b = Draw(1, 300, 8);
        double[] x = [.. b.Select(entry => Math.Clamp(entry - Math.Clamp(entry, -2, 2), -3, 4))];
        double optimum = x.Zip(b, (own, datum) => (2 * Math.Abs(own)) + (Math.Pow(own - datum, 2) / 2)).Sum();
        Problem problem = Problem.Over(300).F(NewBlocks.TwiceAbsolute + Box(-3, 4)).G(SquaredL2.Around(b));
        Solution<double> solution = (isNamedMethod ? problem.By(Method.Pdhg()) : problem).Interpret().Solve();

        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.InRange(solution.Bound, (1 - 1e-5) * optimum, optimum);
    }

    // Without weight an entry is b clipped to the domain. With it, w(1 + log x) + x = b.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EntropyIsSolvedUnderZeroAndTinyWeights(bool isMatrix)
    {
        double[] weights = [0, 0, 1, 2, 1e-6];
        double[] x = [1.5, 0, 0.3, 2, 4];
        double[] b = [1.5, -2, .. Enumerable.Range(2, 3).Select(j => x[j] + (weights[j] * (1 + Math.Log(x[j]))))];
        double optimum = Enumerable.Range(0, 5).Sum(j =>
            (x[j] > 0 ? weights[j] * x[j] * Math.Log(x[j]) : 0) + (Math.Pow(x[j] - b[j], 2) / 2));
        LinearOperator same = isMatrix ? Matrix(Shaped([.. Enumerable.Range(0, 25).Select(k => k % 6 == 0 ? 1.0 : 0)], 5, 5)) : Identity;
        ConvexFunction entropy = (Values)weights * NegativeEntropy;
        foreach ((ConvexFunction f, ConvexFunction g) in new[] { (entropy, SquaredL2.Around(b)), (SquaredL2.Around(b), entropy) })
        {
            Solution<double> solution = Problem.Over(5).F(f).G(same >> g).Interpret().Solve();
            Assert.Equal(SolveStatus.Solved, solution.Status);
            Close(optimum, solution.Objective, 1e-5);
            Assert.True(solution.Bound <= optimum, $"The bound {solution.Bound} is above {optimum}.");
        }
    }

    // The last entry pays nothing for falling, and the first pays 1 for a unit above zero. The link takes 0.5 from each.
    [Fact]
    public void AnUnevenKinkInAChainIsSolvedInOneStep()
    {
        Problem chain = Problem.Over(2)
            .F(NewBlocks.PositivePart + SquaredL2.Around(new[] { 4.0, -3 }))
            .G(Gradient1D >> 0.25 * NewBlocks.TwiceAbsolute);
        Solution<double> solution = chain.Interpret().Solve(new SolveOptions { Tolerance = 1e-12 });

        Assert.Equal((SolveStatus.Solved, 1), (solution.Status, solution.Iterations));
        Close([2.5, -2.5], solution.X, 1e-14);
    }

    private static Curve Square => new(SquaredL2, y => y * y / 2, t => (t, t));

    private static Curve Absolute => new(L1, Math.Abs, t => Kinked(t, -1, 1));

    private static (double, double) Kinked(double t, double low, double high) =>
        Math.Abs(t) < 0.3 ? (0, low + ((0.5 + t) * (high - low))) : (t, t < 0 ? low : high);

    private static void ForAllSeeds(Action<int> test) => ForAll(Enumerable.Range(1, 6).Select(seed => ($"seed {seed}", seed)), test);

    private static double[] Push(double[] a, double[] x) => [.. a.Chunk(x.Length).Select(row => Dot(row, x))];

    private static double[] Pull(double[] a, double[] z) =>
        a.Chunk(a.Length / z.Length).Zip(z, (row, slope) => Times(slope, row)).Aggregate((sum, row) => Plus(sum, 1, row));

    // It solves min Σ vⱼ f(xⱼ) + ⟨c, x⟩ + Σ wᵢ g((Ax)ᵢ − bᵢ). A kink at the solution, on a row of its own, keeps sweeps away.
    private static void Solve<T>(int seed, Curve f, Curve g, string method, int mostIterations, bool hasKinkedRows = false)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[] a = Draw(seed, Rows * Columns);
        double[] v = [.. Draw(seed + 10, Columns, 2).Select(Math.Exp)];
        double[] w = [.. Draw(seed + 20, Rows).Select(Math.Exp)];
        (double Point, double Slope)[] columns = [.. Draw(seed + 30, Columns).Select(f.Graph)];
        (double Point, double Slope)[] rows = [.. Draw(seed + 40, Rows).Select(g.Graph)];
        double[] x = [.. columns.Select(column => column.Point)];
        double[] b = Plus(Push(a, x), -1, [.. rows.Select(row => row.Point)]);
        double[] pull = Pull(a, [.. rows.Zip(w, (row, weight) => weight * row.Slope)]);
        double[] c = [.. columns.Select((column, j) => -pull[j] - (v[j] * column.Slope))];
        double optimum = Dot(c, x) + Dot(v, [.. x.Select(f.Value)]) + Dot(w, [.. rows.Select(row => g.Value(row.Point))]);

        Problem problem = Problem.Over(Columns)
            .F(((Values)v * f.Block) + Linear(c))
            .G(Matrix(Shaped(a, Rows, Columns)) >> (Values)w * g.Block.Around(b));
        if (hasKinkedRows) problem = problem.G(Matrix(Shaped(a[..Columns], 1, Columns)) >> L1.Around(Dot(a[..Columns], x)));
        bool isSingle = typeof(T) == typeof(float);
        double tolerance = isSingle ? 1e-4 : Tolerance;
        Solver<T> solver = problem.Interpret<T>();
        Solution<T> solution = solver.Solve(new SolveOptions { Tolerance = tolerance, MaxIterations = mostIterations, Threads = 1 });

        Assert.Contains(method, solver.Explain(), StringComparison.OrdinalIgnoreCase);
        Assert.True(solution.Status == SolveStatus.Solved, $"{solution.Status} with error {solution.Error}.");
        Close(optimum, solution.Objective, 10 * tolerance, "objective");
        Assert.True(solution.Bound <= optimum + ((isSingle ? 1e-6 : 1e-13) * Math.Abs(optimum)), $"{solution.Bound} is above {optimum}.");
    }

    /// <summary>A block with its plain formula, and a point and a subgradient there for each t from −1 to 1.</summary>
    private sealed record Curve(ConvexFunction Block, Func<double, double> Value, Func<double, (double Point, double Slope)> Graph);
}
