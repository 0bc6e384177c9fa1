using System.Numerics.Tensors;
using PrePdhg.Tests.Blocks;
using static PrePdhg.Functions;
using static PrePdhg.Operators;
using static PrePdhg.Tests.Blocks.Numbers;

namespace PrePdhg.Tests.EdgeCases;

/// <summary>Faults of whole solves that users of other libraries have met.</summary>
public class SolverEdgeCases
{
    private static readonly Problem NearCorner = Problem.Over(5).F(2 * L1.Around(new double[] { 2, 0, 0, 1, 2 }));
    private static readonly Term Cycling = Matrix(Shaped(
        [2, 1, -2, -1, -1, -2, -2, -2, 0, 1, 0, 0, 1, 2, 2, 0, -1, -2, 1, 2, 0, -2, 0, -2, 2, 1, 1, -1, -1, 2, 0, -2, 0, 2, -2, -1, -2, -2, 2, -1],
        8,
        5)) >> L1;

    [Fact]
    public void OneSweepCanCycleAndIsThenNotCalledSolved()
    {
        Solution<double> solution = NearCorner.G(Cycling, Metric.Gram(Inner.Sweeps(1)))
            .By(Method.IPrePdhg(1))
            .Interpret()
            .Solve(new SolveOptions { MaxIterations = 5000 });
        Assert.Equal(SolveStatus.IterationLimit, solution.Status);
        Assert.True(
            solution.Objective > 10.01 && solution.Bound <= 10, $"The objective is {solution.Objective} and the bound {solution.Bound}.");
    }

    [Fact]
    public void TwoSweepsAndTheAutomaticMethodDoNotCycle() => Assert.All(
        [NearCorner.G(Cycling, Metric.Gram(Inner.Sweeps(2))).By(Method.IPrePdhg(1)), NearCorner.G(Cycling)],
        problem => Solves(problem.Interpret().Solve(), 10, new double[5]));

    [Fact]
    public void AnEmptyRowStillClosesItsGap()
    {
        LinearOperator[] maps =
            [Matrix(Shaped([1, 0, 0, 0], 2, 2)), Matrix(SparseMatrix.FromTriplets(2, 2, [0], [0], [1.0])), Mask(new[] { 1.0, 0 })];
        Problem start = Problem.Over(2).F(SquaredL2);
        foreach (Term term in maps.Select(map => map >> SquaredL2.Around(new[] { 1.0, 5 })))
        {
            Assert.All([start.G(term), start.G(term, Metric.Diagonal), start.G(term).By(Method.DiagonalPdhg), start.G(term, Metric.Gram(Inner.Sweeps(2)))], problem =>
            {
                Solution<double> solution = problem.Interpret().Solve(new SolveOptions { Tolerance = 1e-10 });
                Solves(solution, 12.75, [0.5, 0]);
                Close(12.75, solution.Bound, 1e-9, "bound");
            });
        }
    }

    [Theory]
    [InlineData(1.0001)]
    [InlineData(2)]
    public void ADualOutsideItsDomainIsScaledBack(double dual) => Assert.All([L1, L2, MaxNorm, CoupledL21(1)], norm =>
        Assert.All([Method.Auto, Method.Pdhg(1), Method.IPrePdhg(1)], method =>
        {
            Solver<double> solver = Problem.Over(1).F(SquaredL2.Around(3)).G(Identity >> norm).By(method).Interpret();
            Assert.InRange(solver.Solve(new SolveOptions { Start = Start.At([2.0], [dual]), MaxIterations = 0 }).Bound, 2.5 - 1e-12, 2.5);
        }));

    [Fact]
    public void InputsAndResultsMayShareMemory()
    {
        Tensor<double> data = Shaped([3, 0.5, 2]);
        Solver<double> solver = Problem.Over(3).F(SquaredL2.Around(data)).G(Identity >> L1).Interpret();
        Solution<double> first = solver.Solve(new SolveOptions { Start = Start.At([data], [data]), Tolerance = 1e-10 });
        double[] kept = [.. first.X];
        Solves(solver.Solve(new SolveOptions { Start = Start.From(first), Tolerance = 1e-10 }), 4.125, [2, 0, 1]);
        solver.Solve(new SolveOptions { Start = Start.Zero, MaxIterations = 0 });
        Assert.Equal(kept, first.X);
        Close([1, 0.5, 1], first.Duals[0], 1e-4);

        // The answer overwrites the data that it came from.
        Assert.Equal([3, 0.5, 2], data);
        first.X.CopyTo(data.AsTensorSpan());
        first.X.Fill(double.NaN);
        Solves(solver.Solve(new SolveOptions { Tolerance = 1e-10 }), 4.125, [2, 0, 1]);
    }

    [Fact]
    public void ProductsAndProxesLeaveTheirInputAlone()
    {
        Tensor<double> y = Shaped([3, -1, 2]);
        Close([3, -1, 2], LeastSquares(Identity, y).Prox(y, 2), 1e-14);
        Identity.Apply(y).Clear();
        Linear(0).Prox(y, 1).Clear();
        Assert.Equal([3, -1, 2], y);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.7)]
    public void AnOptimalStartIsSolvedAtOnce(double level) => Assert.All([L1, SquaredL2], fidelity =>
        Assert.All([Method.Auto, Method.Pdhg(), Method.IPrePdhg(), Method.DiagonalPdhg], method =>
        {
            Solver<double> solver = Problem.Over(3, 4).F(fidelity.Around(level)).G(Gradient2D >> L1).By(method).Interpret();
            Solution<double> solution = solver.Solve(new SolveOptions { Start = Start.At(level) });
            Assert.Equal((SolveStatus.Solved, 0), (solution.Status, solution.Iterations));

            // With no tolerance to stop it, the steps adapt to a movement of zero.
            solution = solver.Solve(new SolveOptions { Start = Start.At(level), Tolerance = 0, MaxIterations = 300, KeepBest = false });
            Assert.Equal(SolveStatus.IterationLimit, solution.Status);
            Assert.All(solution.X, entry => Close(level, entry, 1e-12));
            Assert.All(solution.Steps, step => Assert.True(double.IsNormal(step)));
        }));

    private static void Solves(Solution<double> solution, double optimum, double[] x)
    {
        Assert.Equal(SolveStatus.Solved, solution.Status);
        Close(optimum, solution.Objective, 2e-6);
        Close(x, solution.X, 1e-4);
        Assert.True(solution.Bound <= optimum, $"The bound is {solution.Bound}.");
    }
}
