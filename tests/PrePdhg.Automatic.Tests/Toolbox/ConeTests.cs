using static PrePdhg.Automatic.Tests.Toolbox.Draws;

namespace PrePdhg.Automatic.Tests.Toolbox;

/// <summary>Cones in the interior-point method, against solutions that were planted by their optimality conditions.</summary>
public sealed class ConeTests
{
    [Theory]
    [InlineData(30, 4, 20, 1.0)]
    [InlineData(60, 5, 6, 1.0)]
    [InlineData(80, 3, 70, 0.06)]
    [InlineData(50, 120, 3, 0.1)]
    public void APlantedProgramIsProvenInAFewSteps(int columns, int size, int count, double share)
    {
        foreach (int seed in Enumerable.Range(0, 6))
        {
            var draws = new Draws(seed);
            double unit = Math.Pow(100, (seed % 3) - 1);
            double[] a = [.. draws.Next(size * count * columns, share).Select(entry => unit * entry)];
            (double[] slack, double[] dual) = Complementary(draws, size, count);
            double[] x = draws.Next(columns);
            double[] costs = Pull(a, dual);
            Tensor<double> apexes = Tensor.Create([.. Product(a, x).Zip(slack, (image, inside) => image - inside)], [size, count]);
            LinearOperator rows = share < 1 ? Matrix(Sparse(a, size * count)) : Matrix(Tensor.Create(a, [size * count, columns]));

            Solution<double> solution = Problem.Over(columns).F(Linear(costs) + Box(-2, 2))
                .G(rows >> ReshapeTo(size, count) >> SecondOrderCone.Around(apexes)).Interpret().Solve();

            AssertProves(TensorPrimitives.Dot<double>(costs, x), solution);
            Assert.InRange(solution.Iterations, 1, 30);
        }
    }

    [Fact]
    public void AFusedConeIsTakenToo()
    {
        // The smallest circle around the corners of a right triangle has half the longest side as its radius.
        Variable centre = Variable.Over(2), radius = Variable.Over(1);
        LinearOperator Repeated(Variable of, params double[] row) => of >> Matrix(Tensor.Create([.. row, .. row, .. row], [3, row.Length]));
        double[,] corners = { { 0, 0, 0 }, { 0, 6, 0 }, { 0, 0, 8 } };
        Solver<double> solver = Problem.Over(centre, radius).F(radius >> Linear(1))
            .G(Stack(Repeated(radius, 1), Repeated(centre, 1, 0), Repeated(centre, 0, 1)) >> SecondOrderCone.Around(corners)).Interpret();

        AssertProves(5, solver.Solve());
        Assert.Contains("\nby the interior-point method", solver.Explain(), StringComparison.Ordinal);
    }

    [Fact]
    public void BallsThatDoNotMeetAreInfeasible()
    {
        LinearOperator turn = Matrix(new double[,] { { 0.6, 0.8 }, { -0.8, 0.6 } });
        Problem Apart(double distance) =>
            Problem.Over(2).F(Linear(1)).G(turn >> L2Ball(1)).G(turn >> L2Ball(1).Around(new[] { distance, 0 }));

        Assert.Equal(SolveStatus.Infeasible, Apart(2.01).Interpret().Solve().Status);
        Assert.Equal(SolveStatus.Solved, Apart(1.99).Interpret().Solve().Status);
    }

    [Fact]
    public void ACostThatFallsInsideTheConeIsUnbounded()
    {
        LinearOperator rows = Matrix(new double[,] { { 1, 0 }, { 0, 1 } });
        Problem Tilted(double slope) => Problem.Over(2).F(Linear(new[] { 1, slope })).G(rows >> SecondOrderCone.Around(new[] { 1.0, 0 }));

        Assert.Equal(SolveStatus.Unbounded, Tilted(1.1).Interpret().Solve().Status);
        AssertProves(1, Tilted(0.9).Interpret().Solve());
    }

    [Fact]
    public void AGroupLassoHasExactZerosAndTheDualOfItsTerm()
    {
        var draws = new Draws(1);
        double[] a = draws.Next(20 * 6);
        double[] residual = draws.Next(20);
        double[] pull = Pull(a, residual);
        int[] groups = [0, 1, 0, 2, 1, 0];
        double LengthOf(int group) => Math.Sqrt(pull.Where((_, j) => groups[j] == group).Sum(entry => entry * entry));
        double[] weights = [LengthOf(0), 1.5 * LengthOf(1), LengthOf(2)];
        double[] x = [.. pull.Select((slope, j) => groups[j] == 1 ? 0 : -slope)];
        double[] b = [.. Product(a, x).Zip(residual, (image, miss) => image - miss)];

        Solution<double> solution = Problem.Over(6).G(Matrix(Tensor.Create(a, [20, 6])) >> SquaredL2.Around(b))
            .G(GroupNorms(groups, weights)).Interpret().Solve(new SolveOptions { Tolerance = 1e-9 });

        AssertProves((TensorPrimitives.SumOfSquares<double>(residual) / 2) + Math.Pow(weights[0], 2) + Math.Pow(weights[2], 2), solution);
        Assert.Equal((0, 0), (solution.X[1], solution.X[4]));
        Assert.All(solution.Duals[1].Zip(pull), pair => Assert.Equal(-pair.Second, pair.First, 1e-3));
    }

    [Fact]
    public void LogSumExpUnderConstraintsIsAGeometricProgram()
    {
        // The least surface of an open box of volume 4 is 12. Its unknowns are the logarithms of the sides.
        LinearOperator faces = Matrix(new double[,] { { 1, 1, 0 }, { 1, 0, 1 }, { 0, 1, 1 } });
        Solution<double> solution = Problem.Over(3).G(faces >> LogSumExp.Around(new[] { 0, -Math.Log(2), -Math.Log(2) }))
            .Constraint(SumAlong(0), Math.Log(4)).Interpret().Solve();

        AssertProves(Math.Log(12), solution);
        Assert.InRange(solution.Iterations, 1, 30);
    }

    [Fact]
    public void TheLargestEigenvalueIsASemidefiniteProgram()
    {
        double[,] minusC = { { -2, -1, 0 }, { -1, -2, -1 }, { 0, -1, -2 } };
        Solution<double> solution = Problem.Over(3, 3).F(SemidefiniteCone + Linear(minusC))
            .Constraint(Sample([0, 4, 8], 9) >> SumAlong(0), 1).Interpret().Solve();

        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.Equal(-2 - Math.Sqrt(2), solution.Objective, 1e-5);
        Assert.True(solution.Bound <= -2 - Math.Sqrt(2));
    }

    // In turn, a cone has its slack inside, both on the edge, or its dual inside.
    private static (double[] Slack, double[] Dual) Complementary(Draws draws, int size, int count)
    {
        (double[] slack, double[] dual) = (new double[size * count], new double[size * count]);
        for (int cone = 0; cone < count; cone++)
        {
            double[] ray = draws.Next(size);
            ray[0] = TensorPrimitives.Norm<double>(ray.AsSpan(1)) * (cone % 3 == 0 ? 1 : 2);
            for (int k = 0; k < size; k++)
            {
                slack[(k * count) + cone] = cone % 3 == 2 ? 0 : ray[k];
                dual[(k * count) + cone] = cone % 3 == 1 ? 0 : k == 0 ? ray[k] : -ray[k];
            }
        }

        return (slack, dual);
    }
}
