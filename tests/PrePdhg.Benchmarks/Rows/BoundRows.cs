using System.Numerics.Tensors;

namespace PrePdhg.Benchmarks.Rows;

/// <summary>How soon problems whose f leaves x free stop with a repaired bound.</summary>
internal static class BoundRows
{
    private const int KernelWidth = 9;

    private static readonly double[] Tolerances = [1e-4, 1e-6];

    public static IEnumerable<Outcome> Repaired(Settings settings)
    {
        int side = settings.Pick(256, 64);
        List<Outcome> outcomes = [];
        foreach ((string photograph, double[] picture) in Photographs(new Published(settings), side))
        {
            foreach ((string problem, Solver<double> solver) in Solvers(picture, side))
            {
                outcomes.AddRange(Stops($"{problem}, {photograph}, {side}²", solver));
            }
        }

        Pair means = new(
            Math.Exp(outcomes.Average(outcome => Math.Log(outcome.Figures.Ours))),
            Math.Exp(outcomes.Average(outcome => Math.Log(outcome.Figures.Theirs))));
        return
        [
            .. outcomes,
            outcomes[0] with { Work = $"**geometric mean** of {outcomes.Count}", Figures = means, Target = Target.AtMost(3), Note = "" },
        ];
    }

    private static IEnumerable<(string Name, double[] Picture)> Photographs(Published data, int side)
    {
        yield return ("man", Arrays.Shrunk(data.Read("man-clean.png"), Published.ManSide, Published.ManSide / side, side));
        yield return ("flowers", Arrays.Shrunk(data.Read("flowers.png"), Published.FlowerColumns, Published.FlowerRows / side, side));
    }

    private static IEnumerable<(string Name, Solver<double> Solver)> Solvers(double[] picture, int side)
    {
        double[] kernel = Synthetic.Bump(KernelWidth, KernelWidth / 2, KernelWidth / 2, 2);
        double[] blurred = Synthetic.WithGaussianNoise(Plain.Convolve(picture, side, kernel, KernelWidth), 0.01);
        yield return ("deblurring", Instance.Deblurring(blurred, side, kernel, KernelWidth, 1000).Create(null));

        SparseMatrix projector = Projectors.FanBeam(side, Arrays.Tabulate(36, view => 10 * view), (int)(1.42 * side));
        yield return ("CT", Instance.Tomography(
            projector, Synthetic.WithGaussianNoise(Plain.Product(projector, picture), 0.5), side, 2).Create(null));

        Tensor<double> noisy = Arrays.Shaped(Synthetic.WithGaussianNoise(picture, 0.1), side, side);
        yield return ("TGV", Declarations.TgvSolver(noisy, 0.1));
    }

    // The optimum is the end of a run four times as long as the longest solve, which only flatters the count that ours is compared with.
    private static IEnumerable<Outcome> Stops(string work, Solver<double> solver)
    {
        Solution<double>[] solutions = Array.ConvertAll(Tolerances, tolerance => solver.Solve(Trial.Until(tolerance)));
        List<SolveProgress> course = [];
        solver.Solve(Trial.Exactly(4 * solutions[^1].Iterations) with { MeasureEvery = 5, Progress = new Listener(course.Add) });
        double optimum = course.Min(point => point.Objective);

        foreach ((double tolerance, Solution<double> solution) in Tolerances.Zip(solutions))
        {
            double gap = (solution.Objective - solution.Bound) / solution.Objective / tolerance;
            Check.Solved(work, solution);
            Check.That(
                solution.Bound <= optimum && gap <= 10,
                $"{work}: the bound {solution.Bound} is not within ten tolerances below {optimum}.");
            int accurate = course.First(point => point.Objective <= optimum * (1 + tolerance)).Iteration;
            string note = $"the gap is {gap:F1} tolerances and the error {((solution.Objective / optimum) - 1) / tolerance:F2}";
            yield return new(
                $"{work}, iterations to stop at {tolerance:0e0}",
                "those until the error is that small",
                new(solution.Iterations, accurate),
                Target.None,
                note)
            { Unit = Unit.Number };
        }
    }
}
