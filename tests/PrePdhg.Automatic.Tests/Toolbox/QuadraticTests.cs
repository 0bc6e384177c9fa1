using static PrePdhg.Automatic.Tests.Toolbox.Draws;

namespace PrePdhg.Automatic.Tests.Toolbox;

public sealed class QuadraticTests
{
    [Theory]
    [InlineData(40, 60, 1.0)]
    [InlineData(40, 13, 1.0)]
    [InlineData(60, 90, 0.05)]
    [InlineData(60, 25, 0.08)]
    public void AMatrixOfAnyRankGivesItsForm(int order, int rank, double share)
    {
        var draws = new Draws(order + rank);
        double[] q = Gram(draws, order, rank, share);
        double[] y = draws.Next(order);
        double value = TensorPrimitives.Dot<double>(y, Product(q, y)) / 2;
        Tensor<float> single = Tensor.Create(Array.ConvertAll(q, entry => (float)entry), [order, order]);

        Assert.Equal(value, Quadratic(Tensor.Create(q, [order, order])).ValueAt(y), 1e-11 * value);
        Assert.Equal(value, Quadratic(Sparse(q, order)).ValueAt(y), 1e-11 * value);
        Assert.Equal(value, Quadratic(single).ValueAt(y), 1e-3 * value);
    }

    // Rounding gives the last pivots of a long singular band either sign.
    [Theory]
    [InlineData(new[] { 1.0, -1 })]
    [InlineData(new[] { 0.3, -0.6, 0.3 })]
    public void ALongSingularBandIsAccepted(double[] taps)
    {
        const int Order = 5000;
        var entries = (from row in Enumerable.Range(0, Order - taps.Length + 1)
                       from i in Enumerable.Range(0, taps.Length)
                       from j in Enumerable.Range(0, taps.Length)
                       select (Row: row + i, Column: row + j, Value: taps[i] * taps[j])).ToArray();
        SparseMatrix q = SparseMatrix.FromTriplets(
            Order, Order, [.. entries.Select(e => e.Row)], [.. entries.Select(e => e.Column)], [.. entries.Select(e => e.Value)]);
        double[] y = new Draws(1).Next(Order);

        double value = entries.Sum(entry => y[entry.Row] * entry.Value * y[entry.Column]) / 2;
        Assert.Equal(value, Quadratic(q).ValueAt(y), 1e-9 * value);
    }

    [Theory]
    [InlineData(1, 2, 2, 1, "not positive semidefinite")]
    [InlineData(1, 1 + 1e-8, 1 + 1e-8, 1, "not positive semidefinite")]
    [InlineData(1e-20, 1, 1, 1e10, "not positive semidefinite")]
    [InlineData(0, 1e-9, 1e-9, 1, "not positive semidefinite")]
    [InlineData(1, 0, 0, -1e-30, "-1E-30 at [1, 1]")]
    [InlineData(2, 1, 0, 2, "must be symmetric")]
    public void AnyOtherMatrixIsRefused(double a, double b, double c, double d, string cause)
    {
        foreach (ConvexFunction form in new[] { Quadratic(new[,] { { a, b }, { c, d } }), Quadratic(Sparse([a, b, c, d], 2)) })
        {
            var refusal = Assert.Throws<ArgumentException>(Problem.Over(2).F(form + NonNegative).Interpret);
            Assert.Contains(cause, refusal.Message, StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData(30, 40, 1.0)]
    [InlineData(300, 320, 1.0)]
    [InlineData(50, 10, 1.0)]
    [InlineData(80, 60, 0.05)]
    public void APlantedPortfolioIsProven(int order, int rank, double share)
    {
        var draws = new Draws(order);
        double[] q = Gram(draws, order, rank, share);
        double[] x = [.. draws.Next(order).Select(entry => Math.Max(entry, 0))];
        TensorPrimitives.Divide<double>(x, x.Sum(), x);
        double[] costs = [.. Product(q, x).Select((slope, j) => 1 - slope + (x[j] > 0 ? 0 : 0.1))];
        double optimum = TensorPrimitives.Dot<double>(costs, x) + (TensorPrimitives.Dot<double>(x, Product(q, x)) / 2);
        ConvexFunction form = share < 1 ? Quadratic(Sparse(q, order)) : Quadratic(Tensor.Create(q, [order, order]));
        Problem problem = Problem.Over(order).F(form + Linear(costs) + Simplex());

        Solution<double> solution = problem.Interpret().Solve();

        AssertProves(optimum, solution);
        Assert.InRange(solution.Iterations, 1, 30);
        Assert.Empty(solution.Duals);
        AssertProves(optimum, problem.Interpret<float>().Solve(), 1e-4);
    }

    [Fact]
    public void ACostAlongTheNullSpaceIsUnbounded()
    {
        ConvexFunction form = Quadratic(new[,] { { 0.1, 0.3 }, { 0.3, 0.9 } });

        Assert.Equal(SolveStatus.Unbounded, Problem.Over(2).F(form + Linear(new[] { 1.0, 0 })).Interpret().Solve().Status);
        AssertProves(-5, Problem.Over(2).F(form + Linear(new[] { 1.0, 3 })).Interpret().Solve());
    }

    [Fact]
    public void NewVectorsKeepTheFactorAndSolveAsANewSolverWould()
    {
        var draws = new Draws(5);
        (SparseMatrix q, SparseMatrix a) = (Sparse(Gram(draws, 60, 70, 0.05), 60), Sparse(draws.Next(40 * 60, 0.1), 40));
        Problem Drawn(SparseMatrix rows) => Problem.Over(60).F(Quadratic(q) + Linear(draws.Next(60)) + Box(-3, 3))
            .G(Matrix(rows) >> Box(draws.Next(40).Select(entry => entry - 1).ToArray(), 1));
        Solver<double> solver = Drawn(a).Interpret();
        solver.Solve();
        object system = solver.Matrices.SystemWithin(double.MaxValue);

        Problem next = Drawn(a);
        solver.Update(next);
        Assert.Same(system, solver.Matrices.SystemWithin(double.MaxValue));
        Assert.Equal(next.Interpret().Solve().X.ToArray(), solver.Solve().X.ToArray());

        Problem other = Drawn(Sparse(draws.Next(40 * 60, 0.1), 40));
        solver.Update(other);
        Assert.Equal(other.Interpret().Solve().X.ToArray(), solver.Solve().X.ToArray());
    }

    [Fact]
    public void NewWeightsOfAStencilReachTheMatrix()
    {
        LinearOperator rows = Matrix(Tensor.Create(new Draws(2).Next(30), [5, 6]));
        Problem Weighted(double gain) => Problem.Over(6).G(rows >> L1.Around(1)).G((gain * Gradient1D) >> L1);
        Solver<double> solver = Weighted(0.1).Interpret();
        solver.Solve();

        solver.Update(Weighted(0.3));

        Assert.Equal(Weighted(0.3).Interpret().Solve().X.ToArray(), solver.Solve().X.ToArray());
    }

    // The columns are in unlike units.
    private static double[] Gram(Draws draws, int order, int rank, double share)
    {
        double[][] columns = [.. Enumerable.Range(0, order).Select(j => draws.Next(rank, share).Select(e => e * (1 + (j % 7))).ToArray())];
        return [.. columns.SelectMany(left => columns.Select(right => TensorPrimitives.Dot<double>(left, right)))];
    }
}
