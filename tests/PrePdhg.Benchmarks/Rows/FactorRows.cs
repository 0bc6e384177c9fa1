using static PrePdhg.Functions;
using static PrePdhg.Operators;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>Problems that only a factor solves in good time, however they are spelt.</summary>
internal static partial class FactorRows
{
    private const int Solves = 20;

    public static IEnumerable<Outcome> Stencils(Settings settings)
    {
        double[] trend = Trend(2000);
        double[] gapped = Trend(600);
        double[] known = Arrays.Tabulate(gapped.Length, index => index is >= 150 and < 450 ? 0 : 1);
        foreach ((int order, double lambda) in new[] { (2, 50.0), (3, 1000), (4, 20_000) })
        {
            SparseMatrix differences = Differences(trend.Length, order);
            yield return Race(
                settings,
                $"differences of order {order} under L1, 2,000 points",
                () => FilterSolver(trend, order == 2, order == 3, lambda),
                () => FilterByMatrixSolver(trend, differences, lambda));
        }

        SparseMatrix second = Differences(gapped.Length, 2);
        yield return Race(
            settings,
            "a Whittaker smoother across a gap, 600 points",
            () => SmoothSolver(gapped, known, 1e6),
            () => SmoothByMatrixSolver(gapped, known, second, 1e6));
    }

    /// <summary>Each row is a random walk, so neighbouring columns are nearly parallel.</summary>
    public static IEnumerable<Outcome> WalkLasso(Settings settings)
    {
        (int rows, int columns) = (settings.Pick(1500, 60), settings.Pick(5000, 200));
        var random = new Random(1);
        double walk = 0;
        double[] entries = Arrays.Tabulate(rows * columns, k => walk = (k % columns == 0 ? 0 : walk) + Synthetic.Gaussian(random));
        double[] truth = Arrays.Tabulate(columns, _ => random.Next(100) == 0 ? Synthetic.Gaussian(random) : 0);
        double[] targets = [.. entries.Chunk(columns).Select(row => TensorPrimitives.Dot<double>(row, truth) + Synthetic.Gaussian(random))];

        Solution<double> solution = null!;
        Tensor<double> a = Arrays.Shaped(entries, rows, columns);
        double seconds = Timing.Seconds(() => solution = LassoSolver(a, targets).Solve(Trial.Until(1e-8)));
        Check.Certified("The lasso", solution);
        string work = $"a lasso on {rows} × {columns} cumulative sums, 1e-8";
        yield return new(work, "half a minute", new(seconds, 30), Target.AtMost(1), $"{solution.Iterations} iterations");
    }

    [GenerateSolver]
    private static Problem Filter(double[] noisy, bool isSecond, bool isThird, double lambda)
    {
        LinearOperator differences = isSecond ? Stencil((0, 1), (1, -2), (2, 1))
            : isThird ? Stencil((0, -1), (1, 3), (2, -3), (3, 1))
            : Stencil((0, 1), (1, -4), (2, 6), (3, -4), (4, 1));
        return Problem.Over(noisy.Length).F(SquaredL2.Around(noisy)).G(differences >> lambda * L1);
    }

    [GenerateSolver]
    private static Problem FilterByMatrix(double[] noisy, SparseMatrix differences, double lambda) =>
        Problem.Over(noisy.Length).F(SquaredL2.Around(noisy)).G(Matrix(differences) >> lambda * L1);

    [GenerateSolver]
    private static Problem Smooth(double[] noisy, double[] known, double lambda) =>
        Problem.Over(noisy.Length).F(known * SquaredL2.Around(noisy)).G(Stencil((0, 1), (1, -2), (2, 1)) >> lambda * SquaredL2);

    [GenerateSolver]
    private static Problem SmoothByMatrix(double[] noisy, double[] known, SparseMatrix differences, double lambda) =>
        Problem.Over(noisy.Length).F(known * SquaredL2.Around(noisy)).G(Matrix(differences) >> lambda * SquaredL2);

    [GenerateSolver]
    private static Problem Lasso(Tensor<double> a, double[] b) => Problem.Over(a.Lengths[1]).F(L1).G(Matrix(a) >> SquaredL2.Around(b));

    private static double[] Trend(int length) =>
        Synthetic.WithGaussianNoise(Arrays.Tabulate(length, k => Math.Sin(12.0 * k / length) + Math.Abs((4.0 * k / length) - 2)), 0.2);

    private static SparseMatrix Differences(int length, int order)
    {
        double[] taps = [1];
        for (int k = 0; k < order; k++) taps = [.. taps.Prepend(0).Zip(taps.Append(0), (before, own) => before - own)];
        IEnumerable<int> rows = Enumerable.Range(0, length - order);
        return SparseMatrix.FromRows(
            length,
            [.. rows.Append(length - order).Select(row => row * taps.Length)],
            [.. rows.SelectMany(row => Enumerable.Range(row, taps.Length))],
            [.. rows.SelectMany(_ => taps)]);
    }

    private static Outcome Race(Settings settings, string work, Func<Solver<double>> byStencil, Func<Solver<double>> byMatrix)
    {
        SolveOptions options = Trial.Until(1e-6);
        (Solution<double> ours, Solution<double> theirs) = (byStencil().Solve(options), byMatrix().Solve(options));
        Check.Solved(work, ours);
        Check.Same(work, ours.Objective, theirs.Objective, 2e-6);

        double SecondsOf(Func<Solver<double>> create) => Timing.Mean(settings.Pick(Solves, 1), () => create().Solve(options));
        Pair times = Timing.Compare(settings, () => SecondsOf(byStencil), () => SecondsOf(byMatrix));
        return new(work, "the same by a sparse matrix", times, Target.AtMost(2), $"{ours.Iterations} iterations");
    }
}
