using System.Numerics;

namespace PrePdhg.Verdicts.Tests;

/// <summary>What the tests of single problems share.</summary>
internal static class Answers
{
    public const double Infinity = double.PositiveInfinity;

    public static double[] Numbers(params double[] values) => values;

    public static LinearOperator Rows(params double[][] rows) =>
        Matrix(Tensor.Create([.. rows.SelectMany(row => row)], [rows.Length, rows[0].Length]));

    /// <summary>It is solved to twice the default tolerance, and its bound is one.</summary>
    public static Solution<T> Solves<T>(Solver<T> solver, double optimum, int mostIterations = 2000)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Solution<T> solution = solver.Solve();
        Assert.True(solution.Status == SolveStatus.Solved, $"{solution.Status}: {string.Join(" ", solution.Warnings)}");
        Assert.Equal(optimum, solution.Objective, (typeof(T) == typeof(float) ? 2e-4 : 2e-6) * Math.Abs(optimum));
        Assert.InRange(solution.Bound, double.NegativeInfinity, optimum + (1e-15 * Math.Abs(optimum)));
        Assert.InRange(solution.Iterations, 0, mostIterations);
        return solution;
    }

    /// <summary>A disc and a bar on a shaded ground, between 0 and 1.</summary>
    public static double[] Picture(int side) => [.. Enumerable.Range(0, side * side).Select(index =>
    {
        (double y, double x) = ((double)(index / side) / side, (double)(index % side) / side);
        return double.Hypot(y - 0.4, x - 0.3) < 0.2 ? 0.9 - (0.4 * y)
            : x is > 0.7 and < 0.85 ? 0.05
            : 0.2 + (0.3 * x) + (0.1 * Math.Sin(9 * y));
    })];

    public static double[] Noisy(IEnumerable<double> clean, double size)
    {
        var random = new Random(1);
        return [.. clean.Select(value => value + (size * (random.NextDouble() + random.NextDouble() - 1)))];
    }
}
