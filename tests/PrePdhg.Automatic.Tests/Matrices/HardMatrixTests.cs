namespace PrePdhg.Automatic.Tests.Matrices;

/// <summary>Problems on which diagonal metrics alone do not finish.</summary>
public class HardMatrixTests
{
    [Fact]
    public void AStepThatMustGrowFarIsNotHeldBack()
    {
        // Without entries the operator gets no sweeps, and a wide one makes the right step thousands of times the first.
        Tensor<double> a = Samples.Noise(20, 3000, seed: 1, scale: 3);
        double[] labels = [.. Enumerable.Range(0, 20).Select(i => i % 2 == 0 ? 1.0 : -1)];
        Problem Svm(LinearOperator map) => Problem.Over(3000).F(SquaredL2).G(map >> Hinge(labels));
        Solution<double> solution = Svm(MatrixFree(new Hidden(a))).Interpret().Solve(new SolveOptions { MaxIterations = 5000 });
        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.Equal(Svm(Matrix(a)).Interpret().Solve().Objective, solution.Objective, 2e-6 * solution.Objective);
    }

    [Fact]
    public void ALargeProblemThatIsNotSeparableGetsAFactoredMetric()
    {
        var table = new Table(60, 600, isSparse: false, correlation: 0.999, decades: 0);
        const double Radius = 0.02;
        Solution<double> solution = Problem.Over(600)
            .F(L1)
            .G(table.A >> L2Ball(Radius).Around(table.Values))
            .Interpret()
            .Solve(new SolveOptions { MaxIterations = 8000 });
        Assert.Equal(SolveStatus.Solved, solution.Status);

        double[] z = [.. solution.Duals[0]];
        double dual =
            -(TensorPrimitives.Dot<double>(z, table.Values) + (Radius * TensorPrimitives.Norm<double>(z))) / table.Pull(z).Max(Math.Abs);
        Assert.Equal(dual, solution.X.Sum(Math.Abs), 1e-3 * dual);
        Assert.InRange(TensorPrimitives.Distance<double>(table.Scores([.. solution.X]), table.Values), 0, 1.001 * Radius);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void ABadlyScaledSparseProgramAgreesWithTheSimplexMethod(int seed)
    {
        const int Rows = 250;
        const int Columns = 600;
        var random = new Random(seed);
        double Size() => Math.Pow(10, (4 * random.NextDouble()) - 2);
        double[] units = [.. Enumerable.Range(0, Columns).Select(_ => Size())];
        double[] inside = Array.ConvertAll(units, unit => random.Next(3) * unit);
        double[] costs = Array.ConvertAll(units, unit => (random.NextDouble() - 0.3) / unit);
        double[] upper = Array.ConvertAll(units, unit => 100 * unit);
        double[][] rows = [.. Enumerable.Range(0, Rows)
            .Select(_ => Size())
            .Select(size => Array.ConvertAll(units, unit => random.Next(100) == 0 ? size * random.Next(-3, 4) / unit : 0))];
        double[] most = Array.ConvertAll(rows, row => TensorPrimitives.Dot<double>(row, inside));
        double[] least = [.. most.Select((side, i) => i % 2 == 0 ? side : double.NegativeInfinity)];

        using var oracle = new Oracle.LinearProgram(Columns);
        oracle.AddCost(costs, 1);
        for (int i = 0; i < Rows; i++) oracle.Require(rows[i], least[i], most[i]);
        for (int j = 0; j < Columns; j++) oracle.Require([.. units.Select((_, k) => k == j ? 1.0 : 0)], 0, upper[j]);

        int[] starts = [.. Enumerable.Range(0, Rows + 1).Select(row => row * Columns)];
        var a = SparseMatrix.FromRows(
            Columns, starts, [.. Enumerable.Range(0, Rows * Columns).Select(k => k % Columns)], [.. rows.SelectMany(row => row)]);
        Problem problem = Problem.Over(Columns).F(Linear(costs) + Box(0, upper)).G(Matrix(a) >> Box(least, most));
        (Solution<double> solution, string fault) = Oracle.LinearProgramTests.Judge(problem, SolveStatus.Solved, oracle.Solve().Optimum);
        Assert.Null(fault);
        Assert.InRange(solution.Iterations, 1, 1000);
    }

    private sealed class Hidden(Tensor<double> a) : IMatrixFreeOperator
    {
        private readonly double[] entries = [.. a];

        public ReadOnlySpan<nint> InputLengths => a.Lengths[1..];

        public ReadOnlySpan<nint> OutputLengths => a.Lengths[..1];

        public void Apply(ReadOnlySpan<double> x, Span<double> y)
        {
            for (int i = 0; i < y.Length; i++) y[i] = TensorPrimitives.Dot(entries.AsSpan(i * x.Length, x.Length), x);
        }

        public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> x)
        {
            for (int i = 0; i < y.Length; i++) TensorPrimitives.MultiplyAdd(entries.AsSpan(i * x.Length, x.Length), y[i], x, x);
        }
    }
}
